import argparse
import json
import math
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

from build_scripts.build import DIST, pack_windows, write_checksums
from build_scripts.screen import (
    CheckFailedError,
    Screen,
    require,
    require_example_report,
    running,
    virtual_screen,
    wait_for,
)
from build_scripts.wine.prefix import PREFIX, PYTHON, WORK, Wine, windows_path
from prepost_core.version import __version__
from prepost_resources import SELF_CHECK

_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\PrePost"
_STUDY_KEY = r"HKCU\Software\Classes\.prepost"
_STUDY = SELF_CHECK / "version-1.prepost"


def build(wine: Wine) -> None:
    status, output = wine.run(
        PYTHON / "python.exe", "-m", "build_scripts.build", "--freeze-into", windows_path(WORK / "frozen"), seconds=1800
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


def _self_check(wine: Wine, folder: Path) -> None:
    status, output = wine.run(folder / "prepost-cli.exe", "self-check", "--pdf", windows_path(WORK / "certificate.pdf"))
    require(status == 0 and "checks passed" in output, f"the self-check failed:\n{output}")


def try_portable(wine: Wine) -> None:
    stick = PREFIX / "drive_c" / "Флешка и папка"
    shutil.unpack_archive(DIST / f"PrePost-{__version__}-windows-portable.zip", stick)
    (stick / "temp").mkdir()
    wine.run("reg", "add", r"HKCU\Environment", "/v", "TMP", "/d", r"C:\Флешка и папка\temp", "/f")
    wine.settle()
    _self_check(wine, stick / "PrePost")
    windows = json.loads(wine.run(stick / "PrePost" / "prepost-cli.exe", "analyze", windows_path(_STUDY), "--json")[1])
    linux = json.loads(subprocess.check_output([sys.executable, "-m", "prepost_gui.cli", "analyze", _STUDY, "--json"]))
    pairs = [
        (a[key], b[key])
        for a, b in zip(windows["results"], linux["results"], strict=True)
        for key in ("estimate", "se")
    ]
    require(
        windows["notes"] == linux["notes"] and all(math.isclose(*pair, rel_tol=1e-9) for pair in pairs),
        "Windows and Linux differ",
    )
    print(f"portable: passed; its numbers match Linux to {max(abs(a / b - 1) for a, b in pairs):.0e}")


def try_installer(wine: Wine, screen: Screen) -> None:
    installer = DIST / f"PrePost-{__version__}-windows-setup.exe"
    wine.run(installer, "/S")  # Wine exits with 0 even if nothing was installed, so the files are what is checked
    folder = next(PREFIX.glob("drive_c/users/*/AppData/Local/Programs/PrePost"), None)
    shortcut = next(
        PREFIX.glob("drive_c/users/*/AppData/Roaming/Microsoft/Windows/Start Menu/Programs/PrePost.lnk"), None
    )
    if not folder or not shortcut:
        raise CheckFailedError("the program or its Start menu entry was not installed")
    _self_check(wine, folder)
    with running(["wine", folder / "PrePost.exe"], wine.env) as app:
        screen.open_example()
        screen.ask_for_pdf("windows", r"C:\report.pdf")
        require_example_report(PREFIX / "drive_c" / "report.pdf")
        screen.focus("table3.* - PrePost")
        screen.screenshot("windows-saved")
        screen.press("ctrl+q")
        wait_for(lambda: app.poll() is not None, "the app to quit")
    for name in (".prepost", "PrePost.Study"):  # Windows merges a user's classes with the machine's; Wine 8 does not
        wine.run("reg", "copy", rf"HKCU\Software\Classes\{name}", rf"HKLM\Software\Classes\{name}", "/s", "/f")
    with running(["wine", "start", "/wait", windows_path(_STUDY)], wine.env):
        screen.focus(f"{_STUDY.name} - PrePost")
        time.sleep(5)
        screen.screenshot("windows-study-by-double-click")
        screen.press("ctrl+q")
        wine.settle()
    _uninstall(wine, folder)
    require(not folder.exists() and not shortcut.exists(), "the uninstaller left files behind")
    require(not list(PREFIX.glob("drive_c/users/*/AppData/Local/PrePost")), "the uninstaller left its settings")

    chosen = PREFIX / "drive_c" / "Apps" / "Trials"
    chosen.mkdir(parents=True)
    (chosen / "mine.txt").write_text("The user's own file")
    for _ in ("install", "upgrade"):
        wine.run(installer, "/S", r"/D=C:\Apps\Trials")
        require((chosen / "PrePost.exe").exists(), "/D did not choose the folder")
    _uninstall(wine, chosen)
    require([path.name for path in chosen.iterdir()] == ["mine.txt"], "the uninstaller must leave just the user's file")
    print("installer: passed; from an example to a PDF, a study by double-click, a chosen folder, a clean uninstall")


def _uninstall(wine: Wine, folder: Path) -> None:
    for expected in (0, 1):
        require(
            all(wine.run("reg", "query", key)[0] == expected for key in (_UNINSTALL_KEY, _STUDY_KEY)),
            "the registry is wrong",
        )
        if expected == 0:
            wine.run(folder / "Uninstall.exe", "/S")
            wine.settle()


def main() -> int:
    parser = argparse.ArgumentParser(description="Build and try the Windows app under Wine.")
    parser.add_argument("--no-build", action="store_true", help="try what is already in dist/")
    rebuild = not parser.parse_args().no_build
    with virtual_screen() as screen:
        wine = Wine(screen)
        try:
            wine.prepare()
            if rebuild:
                build(wine)
            try_portable(wine)
            try_installer(wine, screen)
        except CheckFailedError as fault:
            print(f"FAILED: {fault}")
            return 1
        finally:
            subprocess.run(["wineserver", "-k"], env=wine.env, check=False)  # this prefix's processes only
    return 0


sys.exit(main())
