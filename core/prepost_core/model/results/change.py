"""The change from baseline within one arm. It is no treatment effect."""

from dataclasses import asdict, dataclass, fields
from typing import Any

from prepost_core.model.results.result import Effect, Unavailable


@dataclass(frozen=True, kw_only=True)
class Change:
    """Of the people who have both values. On the ratio scale it is follow-up over baseline."""

    arm: str
    at: int
    visit: str
    n: int
    effect: Effect | Unavailable  # it has no interval if the changes do not vary, or all lie in one cluster
    p_signed_rank: float | None  # None with clusters, or if nobody changed

    def to_dict(self) -> dict[str, Any]:
        """This row as the command line's JSON gives it."""
        row: dict[str, Any] = {"arm": self.arm, "visit": self.visit, "n": self.n}
        if isinstance(self.effect, Unavailable):
            row |= {field.name: None for field in fields(Effect)} | {"unavailable": self.effect.reason}
        else:
            row |= asdict(self.effect)
        return row | {"p_signed_rank": self.p_signed_rank}
