"""Makes .venv, with the project and its pinned libraries. It uses the standard library alone."""

import hashlib
import importlib.util
import subprocess
import sys
from pathlib import Path

from build_scripts import system_libraries

ROOT = Path(__file__).resolve().parents[1]
CONSTRAINTS = ROOT / "build_scripts" / "constraints.txt"
_VENV = ROOT / ".venv"


def prepare(*extras: str) -> Path:
    """Returns its Python. It installs only when something has changed, so later starts work offline."""
    python = _VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists() or subprocess.call([python, "-c", "import pip"], stderr=subprocess.DEVNULL):
        _create()
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [_VENV / f"installed-{name}" for name in ("app", *extras)]
    if not all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        print("Installing PrePost and its libraries into .venv. This takes a few minutes.", flush=True)
        project = f".[{','.join(extras)}]" if extras else "."
        install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", project]
        if subprocess.call([*install, "--constraint", str(CONSTRAINTS.relative_to(ROOT))], cwd=ROOT):
            sys.exit("The libraries could not be installed. Check the network and pip's message above, and try again.")
        for stamp in stamps:
            stamp.write_text(wanted)
    return python


def _create() -> None:
    if importlib.util.find_spec("ensurepip") is None:  # Debian and Ubuntu ship it apart
        system_libraries.install({"apt-get": [f"python3.{sys.version_info.minor}-venv"]}, "Python's venv module")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(_VENV)]):
        sys.exit("The folder .venv could not be made. See the message above.")
