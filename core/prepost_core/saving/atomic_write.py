"""Writing a file so that it is either complete or untouched."""

import contextlib
import errno
import os
import stat
from pathlib import Path

from prepost_core.model.errors import ExportError


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the target, flush to the disk, then swap it in."""
    target = Path(os.path.realpath(path))  # through a link, to the file that it names
    partial = target.with_name(f".prepost-{os.urandom(4).hex()}.tmp")
    try:
        mode = _mode_to_keep(target)
        with partial.open("xb") as file:
            if mode is not None:
                with contextlib.suppress(OSError):  # USB sticks have no permissions
                    partial.chmod(mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    except OSError as error:
        raise ExportError(f"“{path.name}” could not be saved. {_remedy(error, target)}") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def _mode_to_keep(target: Path) -> int | None:
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise IsADirectoryError(errno.EISDIR, "not a file")
    # A rename would replace a read-only file without complaint.
    if not mode & stat.S_IWUSR or not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "read-only")
    return stat.S_IMODE(mode)


def _remedy(error: OSError, target: Path) -> str:
    existing = os.path.isfile(target)  # noqa: PTH113 (Path.is_file raises in a folder that we may not read)
    kept = " The existing file is unchanged." if existing else ""
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return f"The disk is full. Free some space, or choose another drive.{kept}"
    if isinstance(error, IsADirectoryError):
        return "That name belongs to a folder or a device. Choose another name."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return "Its folder does not exist. Choose another folder."
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        if existing:
            return (
                f"It is read-only, or open in another program. Close it there, or choose another name or folder.{kept}"
            )
        return "You may not write in that folder. Choose another, such as Documents."
    return f"The system said: {error.strerror}. Choose another name or folder.{kept}"
