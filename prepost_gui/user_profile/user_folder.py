"""The one folder in the user's profile that the app writes to: preferences, recovery files and the log."""

import os
import sys
from pathlib import Path


def user_folder() -> Path:
    """It may not exist, and may not be writable."""
    if chosen := os.environ.get("PREPOST_HOME"):
        return Path(chosen)
    home = Path(os.path.expanduser("~"))  # noqa: PTH111 (Path.home raises if there is none)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or home / "AppData" / "Local") / "PrePost"
    if sys.platform == "darwin":
        return home / "Library" / "Application Support" / "PrePost"
    return Path(os.environ.get("XDG_STATE_HOME") or home / ".local" / "state") / "prepost"
