"""Makes .venv, with the project and its pinned libraries. It uses the standard library alone."""

import hashlib
import importlib.util
import subprocess
import sys
import tomllib
from pathlib import Path

from build_scripts import system_libraries

ROOT = Path(__file__).resolve().parents[1]
CONSTRAINTS = ROOT / "build_scripts" / "constraints.txt"


def prepare(*extras: str) -> Path:
    """Returns its Python. It installs only when something has changed, so later starts work offline."""
    return _prepare(ROOT / ".venv", CONSTRAINTS, extras)


def prepare_lowest() -> Path:
    """Another environment, for the tests, with each library at the lowest version that pyproject.toml allows."""
    floors = ROOT / "build" / "lowest.txt"
    floors.parent.mkdir(exist_ok=True)
    floors.write_text("\n".join(requirement.replace(">=", "==") for requirement in dependencies()))
    return _prepare(ROOT / "build" / "lowest", floors, ("test",))


def dependencies() -> list[str]:
    return list(tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"])


def _prepare(venv: Path, constraints: Path, extras: tuple[str, ...]) -> Path:
    python = venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists() or subprocess.call([python, "-c", "import pip"], stderr=subprocess.DEVNULL):
        _create(venv)
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + constraints.read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [venv / f"installed-{name}" for name in ("app", *extras)]
    if not all(stamp.exists() and stamp.read_text() == wanted for stamp in stamps):
        print(
            f"Installing PrePost and its libraries into {venv.relative_to(ROOT)}. This takes a few minutes.", flush=True
        )
        project = f".[{','.join(extras)}]" if extras else "."
        install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", project]
        if subprocess.call([*install, "--constraint", str(constraints.relative_to(ROOT))], cwd=ROOT):
            sys.exit("The libraries could not be installed. Check the network and pip's message above, and try again.")
        for stamp in stamps:
            stamp.write_text(wanted)
    return python


def _create(venv: Path) -> None:
    if importlib.util.find_spec("ensurepip") is None:  # Debian and Ubuntu ship it apart
        system_libraries.install({"apt-get": [f"python3.{sys.version_info.minor}-venv"]}, "Python's venv module")
    if subprocess.call([sys.executable, "-m", "venv", "--clear", str(venv)]):
        sys.exit(f"The folder {venv} could not be made. See the message above.")
