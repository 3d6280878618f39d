"""Temporary files, which can hold patient data: their names, and clearing those that an unfinished save left."""

import contextlib
import os
import re
import stat
import time
import zlib
from pathlib import Path

from prepost_core.model.messages.words import quoted

_TEMPORARY = re.compile(r"\.prepost-[0-9a-f]{8}(-[0-9a-f]{8})?\.tmp")  # version 1.0.0 wrote the shorter form
_ABANDONED_AFTER_SECONDS = 300  # a younger one may belong to a save of another file that is under way


def temporary_name(target: Path) -> Path:
    return target.parent / f"{_prefix(target)}{os.urandom(4).hex()}.tmp"


def _prefix(target: Path) -> str:
    return f".prepost-{zlib.crc32(os.fsencode(target.name)):08x}-"


def remove(path: Path) -> bool:
    """Deletes the file, or failing that empties it. False if its content stays."""
    try:
        path.unlink(missing_ok=True)
    except OSError:
        try:
            status = path.lstat()
            if status.st_size and status.st_nlink <= 1:  # another name for it may be the user's
                os.truncate(path, 0)
            return not path.lstat().st_size
        except OSError:
            return not os.path.lexists(path)
    return True


def clear(target: Path) -> str | None:
    """Clears the target's folder. Returns a warning that names what must stay."""
    staying = []
    with contextlib.suppress(OSError, ValueError):
        for name in sorted(filter(_TEMPORARY.fullmatch, os.listdir(target.parent))):  # noqa: PTH208
            path = target.parent / name
            if _is_abandoned(path, target) and not remove(path):
                staying.append(quoted(name))
    if not staying:
        return None
    return (
        f"An unfinished save left {', '.join(staying)} in {target.parent}, which PrePost may not remove. "
        "Such a file can be hidden, and can hold patient data. Ask the folder's owner to delete it."
    )


def _is_abandoned(path: Path, target: Path) -> bool:
    try:
        status = path.lstat()
    except OSError:
        return False
    old = time.time() - status.st_mtime > _ABANDONED_AFTER_SECONDS
    return stat.S_ISREG(status.st_mode) and (old or path.name.startswith(_prefix(target)))
