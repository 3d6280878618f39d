"""Freezes the app for this system, and packs it into dist/."""

import argparse
import hashlib
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from build_scripts import system_libraries
from build_scripts.environment import ROOT
from build_scripts.notices.assembly import notices
from prepost_core.version import __version__

DIST = ROOT / "dist"
SCRIPTS = ROOT / "build_scripts"
MAX_INSTALLER_MIB = 80


def freeze(into: Path, work: Path) -> Path:
    command = ["--noconfirm", "--log-level", "WARN", "--distpath", str(into), "--workpath", str(work)]
    subprocess.run([sys.executable, "-m", "PyInstaller", *command, str(SCRIPTS / "prepost.spec")], check=True, cwd=ROOT)
    bundle = into / "PrePost"
    (bundle / "THIRD-PARTY-NOTICES.txt").write_text(notices(bundle), encoding="utf-8")
    return bundle


def sign(path: Path) -> None:
    """The hook for code signing: PREPOST_SIGN is a command, which gets the file as its last argument."""
    if command := os.environ.get("PREPOST_SIGN"):
        subprocess.run(f'{command} "{path}"', shell=True, check=True)


def pack_windows(bundle: Path) -> list[Path]:
    for program in bundle.glob("*.exe"):
        sign(program)
    portable = shutil.make_archive(
        str(DIST / f"PrePost-{__version__}-windows-portable"), "zip", bundle.parent, bundle.name
    )
    installer = DIST / f"PrePost-{__version__}-windows-setup.exe"
    make_installer(bundle, installer)
    if installer.stat().st_size > MAX_INSTALLER_MIB << 20:
        sys.exit(f"{installer.name} has grown past {MAX_INSTALLER_MIB} MiB. See build_scripts/trimming.py.")
    return [Path(portable), installer]


def make_installer(bundle: Path, installer: Path) -> None:
    makensis = shutil.which("makensis") or shutil.which("makensis", path=f"{os.environ.get('PROGRAMFILES(X86)')}/NSIS")
    if not makensis:
        sys.exit(f"The portable zip is in {DIST}. For the installer, install NSIS 3.08 or later and build again.")
    with tempfile.TemporaryDirectory() as folder:
        uninstaller = Path(folder, "Uninstall.exe")
        defines = {
            "VERSION": __version__,
            "FILES": bundle / "*",
            "UNINSTALLER": uninstaller,
            "ICON": ROOT / "resources" / "icon.ico",
            # NSIS for Windows has no 64-bit stubs, and 64-bit Wine cannot run the 32-bit ones.
            "ARCH": "x86" if sys.platform == "win32" else "amd64",
        }
        options = [f"-D{name}={value}" for name, value in defines.items()]
        for script, output in (("uninstaller.nsi", uninstaller), ("installer.nsi", installer)):
            subprocess.run([makensis, "-V2", *options, f"-DOUTPUT={output}", SCRIPTS / "windows" / script], check=True)
            sign(output)


def pack_linux(bundle: Path) -> list[Path]:
    for name in ("prepost.desktop", "add-to-menu.sh"):
        shutil.copy(SCRIPTS / "linux" / name, bundle)
    shutil.copy(ROOT / "resources" / "prepost_resources" / "icon.png", bundle / "prepost.png")
    archive = DIST / f"PrePost-{__version__}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(archive, "w:gz", compresslevel=6) as packed:
        packed.add(
            bundle, bundle.name, filter=lambda member: member.replace(uid=0, gid=0, uname="", gname="", deep=False)
        )
    return [archive]


def pack_macos(bundle: Path) -> list[Path]:
    folder = DIST / f"PrePost-{__version__}-macos-{platform.machine()}"
    shutil.rmtree(folder, ignore_errors=True)
    sign(DIST / "PrePost.app")
    subprocess.run(["ditto", DIST / "PrePost.app", folder / "PrePost.app"], check=True)
    shutil.copy(bundle / "THIRD-PARTY-NOTICES.txt", folder)
    archive = folder.with_name(f"{folder.name}.zip")
    subprocess.run(["ditto", "-c", "-k", "--keepParent", folder, archive], check=True)  # keeps the links
    shutil.rmtree(folder)
    return [archive]


def write_checksums(built: list[Path]) -> None:
    packages = sorted(path for path in DIST.glob("PrePost-*") if path.is_file())
    lines = (f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}\n" for path in packages)
    (DIST / "SHA256SUMS.txt").write_text("".join(lines), newline="\n")
    for path in built:
        print(f"{path}  {path.stat().st_size / 2**20:.1f} MiB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--freeze-into", type=Path, help="only freeze, into this folder")
    if into := parser.parse_args().freeze_into:
        freeze(into, into / "work")
        return
    if sys.platform == "linux":
        system_libraries.require_tools({"objdump": "binutils"})
    pack = {"win32": pack_windows, "darwin": pack_macos}.get(sys.platform, pack_linux)
    write_checksums(pack(freeze(DIST, ROOT / "build" / sys.platform)))


if __name__ == "__main__":
    main()
