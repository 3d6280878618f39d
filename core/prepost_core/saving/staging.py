"""Putting the new content on the disk beside its target, where a kill leaves nothing of it."""

import contextlib
import os
import stat
import sys
from pathlib import Path

from prepost_core.saving.leftovers import temporary_name

_WRITING = os.O_WRONLY | getattr(os, "O_BINARY", 0)
_DELETED_ON_CLOSE = getattr(os, "O_TEMPORARY", 0)  # by Windows, even when the process is killed
_ACCESS_LIST = "system.posix_acl_access"


def allows_deleting(folder: Path) -> bool:
    """Tried on an empty file. Windows takes it away whatever the answer; elsewhere one may stay, and is used again."""
    probe = temporary_name(folder / "probe") if _DELETED_ON_CLOSE else folder / ".prepost-empty"
    try:
        descriptor = os.open(probe, _WRITING | os.O_CREAT | _DELETED_ON_CLOSE | getattr(os, "O_NOFOLLOW", 0), 0o666)
        try:
            probe.unlink(missing_ok=True)
        finally:
            os.close(descriptor)
    except PermissionError:
        return False
    return True


def stage(path: Path, content: bytes, like: Path | None) -> None:
    """Makes `path`, with the permissions of `like`."""
    try:
        _stage_unnamed(path, content, like)
    except OSError:  # USB sticks and some shares have no links; any other fault comes again
        with path.open("wb", buffering=0) as file:
            _fill(file.fileno(), content, like)


def write_through(descriptor: int, content: bytes) -> None:
    rest = memoryview(content)
    while rest:
        rest = rest[os.write(descriptor, rest) :]
    os.fsync(descriptor)


def _stage_unnamed(path: Path, content: bytes, like: Path | None) -> None:
    """The system discards the file with our process, until it is complete and linked to `path`."""
    with contextlib.ExitStack() as open_files:

        def opened(name: Path, flags: int) -> int:
            descriptor = os.open(name, flags, 0o666)
            open_files.callback(os.close, descriptor)
            return descriptor

        if sys.platform == "linux":
            descriptor = opened(path.parent, _WRITING | os.O_TMPFILE)
            _fill(descriptor, content, like)
            # Only with a folder's descriptor does os.link follow the link in /proc.
            os.link(f"/proc/self/fd/{descriptor}", path.name, dst_dir_fd=opened(path.parent, os.O_PATH))
        elif sys.platform == "win32":
            passing = temporary_name(path)
            _fill(opened(passing, _WRITING | os.O_CREAT | os.O_EXCL | _DELETED_ON_CLOSE), content, like)
            os.link(passing, path)
    if path.stat().st_size != len(content):
        raise OSError("the link did not outlive the file")


def _fill(descriptor: int, content: bytes, like: Path | None) -> None:
    if like:
        with contextlib.suppress(OSError):  # USB sticks have no permissions
            _copy_permissions(like, descriptor)
    write_through(descriptor, content)


def _copy_permissions(source: Path, descriptor: int) -> None:
    """Nobody may read the new file who could not read the old. On Windows the swap sees to that."""
    if sys.platform == "win32":
        return
    status = source.stat()
    mode = stat.S_IMODE(status.st_mode)
    if os.fstat(descriptor).st_gid != status.st_gid:
        try:
            os.fchown(descriptor, -1, status.st_gid)
        except OSError:
            mode &= ~stat.S_IRWXG
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            if _ACCESS_LIST in os.listxattr(source):
                os.setxattr(descriptor, _ACCESS_LIST, os.getxattr(source, _ACCESS_LIST))
            else:
                os.removexattr(descriptor, _ACCESS_LIST)  # one that the folder handed down
    os.fchmod(descriptor, mode)
