"""The path and settings of the open work, kept so that they can be offered again after a crash."""

import contextlib
import os
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QLockFile, QObject, QTimer

from prepost_gui.state.session import Session
from prepost_gui.user_profile.preferences import write_record
from prepost_gui.user_profile.user_folder import user_folder

if TYPE_CHECKING:
    from prepost_gui.state.snapshot import Snapshot


def _lock(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone
    return lock


def discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


class Recovery(QObject):
    """Each running copy has a file and a lock of its own, so one is not taken for another's crash."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._path = user_folder() / f"recovery-{os.urandom(4).hex()}.json"
        self._lock = _lock(self._path)
        self._kept: Snapshot | None = None
        self._timer = QTimer(self, singleShot=True, interval=300)
        self._timer.timeout.connect(self._keep)
        session.changed.connect(self._timer.start)

    def _keep(self) -> None:
        from prepost_gui.state.snapshot import snapshot_of

        snapshot = snapshot_of(self._session)
        if snapshot is None:
            discard(self._path)
        elif snapshot != self._kept:
            write_record(snapshot, self._path)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
        self._kept = snapshot

    def close(self) -> None:
        self._timer.blockSignals(True)
        discard(self._path)
        self._lock.unlock()


def abandoned() -> "tuple[Path, Snapshot] | None":
    """The newest snapshot whose program is no longer running."""
    with contextlib.suppress(OSError):
        for path in sorted(user_folder().glob("recovery-*.json"), key=lambda each: -each.stat().st_mtime):
            lock = _lock(path)
            if lock.tryLock(0):
                from prepost_gui.state.snapshot import read_snapshot

                lock.unlock()
                if snapshot := read_snapshot(path):
                    return path, snapshot
    return None
