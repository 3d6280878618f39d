"""The path and settings of the open work, kept so that they can be offered again after a crash."""

import contextlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PySide6.QtCore import QLockFile, QObject, QTimer

from prepost_core.model.settings import Settings
from prepost_core.study.migration import SETTINGS_VERSION, migrated_settings
from prepost_gui.state.privacy import without_patient_data
from prepost_gui.state.session import Session
from prepost_gui.user_profile.preferences import read_record, write_record
from prepost_gui.user_profile.user_folder import user_folder


@dataclass(frozen=True)
class Snapshot:
    path: str
    settings: Settings
    had_corrections: bool = False  # or anything else that quotes the data
    version: int = SETTINGS_VERSION


def _migrated(stored: dict[str, Any]) -> dict[str, Any]:
    return stored | {"settings": migrated_settings(stored["settings"], stored.get("version", 1))}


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
        session = self._session
        origin = session.loaded.origin.path if session.loaded else None
        # After a save the study has the corrections, unless newer data have been loaded since.
        path = session.study_path if session.study_path and (origin is None or not session.data_unsaved) else origin
        snapshot = None
        if path:
            kept = without_patient_data(session.settings, session.computed.review.shareable if session.computed else ())
            snapshot = Snapshot(str(path), kept, kept != session.settings and session.unsaved)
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


def abandoned() -> tuple[Path, Snapshot] | None:
    """The newest snapshot whose program is no longer running."""
    with contextlib.suppress(OSError):
        for path in sorted(user_folder().glob("recovery-*.json"), key=lambda each: -each.stat().st_mtime):
            lock = _lock(path)
            if lock.tryLock(0):
                lock.unlock()
                if snapshot := read_record(Snapshot, path, _migrated):
                    return path, snapshot
    return None
