"""The licence notices of everything that the frozen app carries."""

import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from build_scripts.environment import ROOT

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice", re.IGNORECASE)
_INTRODUCTION = """PrePost includes the software below, each under its own licence.

Qt and PySide6 are used under the GNU Lesser General Public License, version 3. They are separate,
unmodified libraries in this folder, and you may replace them. The Qt Company publishes their source.
"""


def notices(bundle: Path) -> str:
    parts = {f"Python {sys.version.split()[0]}": _python_licence()}
    for distribution in _distributions():
        files = [
            file
            for file in distribution.files or ()
            if ".dist-info" in file.parts[0] and _LICENCE_FILE.search(str(file))
        ]
        about = distribution.metadata.json
        declared = str(about.get("license_expression") or about.get("license") or "")[:200]
        texts = [Path(str(file.locate())).read_text(encoding="utf-8", errors="replace") for file in files]
        parts[f"{distribution.name} {distribution.version}"] = "\n\n".join(
            [f"Licence: {declared or 'see below'}", *texts]
        )
    parts["Open Sans"] = (ROOT / "resources/prepost_resources/fonts/LICENSE.txt").read_text(encoding="utf-8")
    for licence in sorted((ROOT / "build_scripts" / "notices" / "licences").iterdir()):
        parts[licence.stem] = licence.read_text(encoding="utf-8")
    parts |= _system_libraries(bundle)
    return _INTRODUCTION + "".join(f"\n\n{'=' * 78}\n{name}\n{'=' * 78}\n\n{text}" for name, text in parts.items())


def _distributions() -> list[metadata.Distribution]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    found = {"pyinstaller": metadata.distribution("pyinstaller")}  # for its bootloader
    waiting = list(project["dependencies"])
    while waiting:
        requirement = Requirement(waiting.pop())
        if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
            distribution = metadata.distribution(requirement.name)
            if found.setdefault(distribution.name.lower(), distribution) is distribution:
                waiting += distribution.requires or []
    return [found[name] for name in sorted(found)]


def _python_licence() -> str:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (path := Path(folder, "LICENSE.txt")).exists():
            return path.read_text(encoding="utf-8", errors="replace")
    return "Python Software Foundation License, version 2."


def _system_libraries(bundle: Path) -> dict[str, str]:
    """Those that a build on Debian or Ubuntu takes from the system."""
    if not shutil.which("dpkg"):
        return {}
    patterns = [f"*/{path.name}" for path in (bundle / "_internal").glob("lib*.so*") if not path.is_symlink()]
    owners = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True, check=False).stdout
    files = {
        name: Path("/usr/share/doc", name, "copyright")
        for name in sorted(set(re.findall(r"^[\w.+-]+(?=:)", owners, re.MULTILINE)))
    }
    return {name: path.read_text(encoding="utf-8", errors="replace") for name, path in files.items() if path.exists()}
