"""The log of unexpected errors. It names code only: an error's message can quote a cell, so none is written."""

import datetime
import platform
import tempfile
import traceback
from pathlib import Path

from prepost_core.version import __version__
from prepost_gui.user_profile.user_folder import user_folder

_MAX_BYTES = 500_000
_MOST_LINES = 300  # a chain of causes can run in a circle


def describe_and_log(error: BaseException) -> str:
    """Returns what to tell the user."""
    if isinstance(error, MemoryError):
        return "This PC has too little free memory for that. Close other programs, and try again."
    path = _append(error_report(error))
    where = f"Details, with no patient data, are in {path}." if path else "No log could be written."
    return f"PrePost met an error that it did not expect ({type(error).__name__}). {where}"


def error_report(error: BaseException) -> str:
    now = datetime.datetime.now().isoformat(" ", "seconds")
    lines = [f"{now}  PrePost {__version__}, Python {platform.python_version()}, {platform.system()}"]
    cause: BaseException | None = error
    while cause and len(lines) < _MOST_LINES:
        lines.append(type(cause).__name__)
        for frame, line in traceback.walk_tb(cause.__traceback__):
            lines.append(f"  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_name}")
        cause = cause.__cause__ or cause.__context__
    return "\n".join(lines)


def _append(report: str) -> Path | None:
    for locate in (user_folder, lambda: Path(tempfile.gettempdir())):
        try:
            path = locate() / "prepost-errors.log"
            path.parent.mkdir(parents=True, exist_ok=True)
            too_long = path.exists() and path.stat().st_size > _MAX_BYTES
            with path.open("w" if too_long else "a", encoding="utf-8") as log:
                log.write(f"{report}\n\n")
        except OSError:
            continue
        return path
    return None
