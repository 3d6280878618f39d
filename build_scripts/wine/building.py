"""Freezes the app with the Windows Python, and makes sure that nothing of Wine's is in it."""

import re
import subprocess
from pathlib import Path

from build_scripts.build import DIST, pack_windows, write_checksums
from build_scripts.screen import require
from build_scripts.wine.prefix import PYTHON, WORK, Wine, windows_path


def build(wine: Wine) -> None:
    status, output = wine.run(
        PYTHON / "python.exe", "-m", "build_scripts.build", "--freeze-into", windows_path(WORK / "frozen"), seconds=3600
    )
    require(status == 0, f"freezing failed:\n{output}")
    bundle = WORK / "frozen" / "PrePost"
    _require_clean(bundle)
    DIST.mkdir(exist_ok=True)
    write_checksums(pack_windows(bundle))


def _require_clean(bundle: Path) -> None:
    files = [path for path in bundle.rglob("*") if path.is_file()]
    programs = [path for path in files if path.suffix.lower() in (".exe", ".dll", ".pyd")]
    leaked = [
        path.name
        for path in programs
        if re.search(rb"WINE_ONLY_SHIM|Wine (builtin|placeholder) DLL", path.read_bytes())
    ]
    require(not leaked, f"Wine's own files are in the bundle: {leaked}")
    imports = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", *programs], text=True, errors="replace")
    absent = set(re.findall(r"dll name: (\S+)", imports.lower())) - {path.name.lower() for path in files}
    # Wine has a C++ runtime of its own, so a missing one would go unnoticed here.
    lacking = [name for name in absent if re.match(r"msvcp\d|vcruntime|vcomp|concrt|qt6|python|libcrypto", name)]
    require(not lacking, f"the bundle lacks {lacking}")
