"""Where the open data came from."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Origin:
    name: str
    path: Path | None = None
    data: bytes | None = None  # if set, read instead of the path
    synthetic: bool = False

    @classmethod
    def of(cls, path: Path) -> "Origin":
        return cls(path.name or str(path), path.absolute())
