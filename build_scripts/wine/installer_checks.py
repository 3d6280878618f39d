"""The installer and the uninstaller when things go wrong. They carry a stand-in for the app, so this is quick."""

import shutil
from pathlib import Path

from build_scripts.build import make_installer
from build_scripts.screen import require, wait_for
from build_scripts.wine.prefix import DRIVE_C, WORK, Wine, windows_path

_UNINSTALL_KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\PrePost"
_STUDY_KEY = r"HKCU\Software\Classes\.prepost"
_FOLDER = DRIVE_C / "Apps" / "Клиника trials"
_USERS_FILE = {"mine.txt": b"The user's own file"}
_LIBRARY, _NOTICES = "_internal/library.dll", "THIRD-PARTY-NOTICES.txt"


def _files(folder: Path) -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def _write(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


class _Release:
    def __init__(self, wine: Wine, name: str) -> None:
        self._wine, self._installer = wine, WORK / "stand-ins" / f"{name}.exe"
        names = "PrePost.exe", "prepost-cli.exe", _NOTICES, _LIBRARY, f"_internal/prepost_resources/{name}.txt"
        self.files = dict.fromkeys(names, name.encode())
        _write(self._installer.with_suffix(""), self.files)
        make_installer(self._installer.with_suffix(""), self._installer)

    def install(self, folder: str = windows_path(_FOLDER)) -> int:
        return self._wine.run(self._installer, "/S", *f"/D={folder}".split())[0]  # /D must stay unquoted

    def is_installed(self, with_leftovers: bool = False) -> bool:
        found = _files(_FOLDER)
        kept = {name: data for name, data in found.items() if not (with_leftovers and name.startswith("~prepost-old"))}
        return bool(kept.pop("Uninstall.exe", None)) and kept == self.files | _USERS_FILE


def is_registered(wine: Wine) -> list[bool]:
    return [wine.run("reg", "query", key)[0] == 0 for key in (_UNINSTALL_KEY, _STUDY_KEY)]


def uninstall(wine: Wine, folder: Path) -> None:
    require(all(is_registered(wine)), "the installation is not registered")
    require(wine.run(folder / "Uninstall.exe", "/S")[0] == 0, "the uninstaller failed")
    wait_for(lambda: not (folder / "Uninstall.exe").exists(), "the uninstaller to remove itself")
    wine.settle()
    require(not any(is_registered(wine)), "the uninstaller left its registration")


def try_installer(wine: Wine) -> str:
    shutil.rmtree(WORK / "stand-ins", ignore_errors=True)
    old, new = _Release(wine, "old"), _Release(wine, "new")
    _write(_FOLDER, _USERS_FILE)
    _try_wrong_folders(wine, old)
    require(old.install() == 0 and old.is_installed(), "/D did not choose the folder")
    _try_upgrades(wine, old, new)
    _try_uninstalling(wine, new)
    return "with files held open an upgrade finishes or changes nothing, and every refusal exits with 2"


def _try_wrong_folders(wine: Wine, release: _Release) -> None:
    other, theirs = DRIVE_C / "Other", {"_internal/theirs.dll": b"Another program's"}
    _write(other, theirs)
    for folder in (windows_path(other), windows_path(other / "_internal" / "theirs.dll"), r"Q:\Absent"):
        require(release.install(folder) == 2, f"an install into {folder} did not exit with 2")
    require(_files(other) == theirs and not any(is_registered(wine)), "a refused install changed something")


def _try_upgrades(wine: Wine, old: _Release, new: _Release) -> None:
    for held in ("PrePost.exe", _NOTICES):  # the second stops the upgrade half way
        with wine.holding(_FOLDER / held):
            require(new.install() == 2 and old.is_installed(), f"with {held} open, the old version did not stay")
    # Windows refuses to rename a folder with an open file in it, and Wine does not. Either end is sound.
    with wine.holding(_FOLDER / _LIBRARY):
        for _ in range(2):
            whole = {0: new, 2: old}.get(new.install())
            require(whole and whole.is_installed(with_leftovers=True), "with a library open, neither version is whole")
    require(new.install() == 0 and new.is_installed(), "the next upgrade did not clear the old version")

    # What version 1.0.0's installer left when it met an open file.
    (_FOLDER / "PrePost.exe").unlink()
    shutil.rmtree(_FOLDER / "_internal" / "prepost_resources")
    require(new.install() == 0 and new.is_installed(), "a half-removed installation blocked a reinstall")


def _try_uninstalling(wine: Wine, release: _Release) -> None:
    for held in ("PrePost.exe", _NOTICES, _LIBRARY):
        with wine.holding(_FOLDER / held):
            require(wine.run(_FOLDER / "Uninstall.exe", "/S")[0] == 2, f"with {held} open, it did not exit with 2")
        require(held == _LIBRARY or release.is_installed(), "a refused uninstall removed something")
    uninstall(wine, _FOLDER)
    require([path.name for path in _FOLDER.iterdir()] == [*_USERS_FILE], "the uninstaller must leave the user's file")
