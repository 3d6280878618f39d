"""What a recovery file holds."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from prepost_core.model.settings.settings import Settings
from prepost_core.study.migration import SETTINGS_VERSION, migrated_settings
from prepost_gui.state.privacy import without_patient_data
from prepost_gui.state.session import Session
from prepost_gui.user_profile.preferences import read_record


@dataclass(frozen=True)
class Snapshot:
    path: str
    settings: Settings
    had_corrections: bool = False  # or anything else that quotes the data
    version: int = SETTINGS_VERSION


def snapshot_of(session: Session) -> Snapshot | None:
    origin = session.loaded.origin.path if session.loaded else None
    # After a save the study has the corrections, unless newer data have been loaded since.
    path = session.study_path if session.study_path and (origin is None or not session.data_unsaved) else origin
    if not path:
        return None
    kept = without_patient_data(session.settings, session.computed.review.shareable if session.computed else ())
    return Snapshot(str(path), kept, kept != session.settings and session.unsaved)


def read_snapshot(path: Path) -> Snapshot | None:
    return read_record(Snapshot, path, _migrated)


def _migrated(stored: dict[str, Any]) -> dict[str, Any]:
    return stored | {"settings": migrated_settings(stored["settings"], stored.get("version", 1))}
