"""Installs the Linux libraries that Qt's wheels need, or prints the line that does."""

import ctypes
import os
import shutil
import subprocess
import sys

_MANAGERS = {
    "apt-get": "apt-get update -qq && apt-get install -y -qq --no-install-recommends",
    "dnf": "dnf install -y",
    "pacman": "pacman -S --needed --noconfirm",
    "zypper": "zypper --non-interactive install",
}
# Each library's package for apt and for pacman. dnf and zypper find a package by its library.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon"),
}
_FOR_A_WINDOW = {
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11"),
    "libX11-xcb.so.1": ("libx11-xcb1", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms"),
    "libxcb-render-util.so.0": ("libxcb-render-util0", "xcb-util-renderutil"),
    "libxcb-util.so.1": ("libxcb-util1", "xcb-util"),
    **{
        f"libxcb-{part}.so.{v}": (f"libxcb-{part}{v}", "libxcb")
        for part, v in (("randr", 0), ("shape", 0), ("sync", 1), ("xfixes", 0), ("xkb", 1))
    },
}


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def require(window: bool) -> None:
    if sys.platform != "linux":
        return
    needed = _ALWAYS | (_FOR_A_WINDOW if window else {})
    if missing := [library for library in needed if not _loads(library)]:
        by_library = [f"'{library}()(64bit)'" for library in missing]
        apt, pacman = (sorted({needed[library][index] for library in missing}) for index in (0, 1))
        packages = {"apt-get": apt, "pacman": pacman, "dnf": by_library, "zypper": by_library}
        install(packages, f"Qt's system libraries ({', '.join(missing)})")


def require_tools(packages: dict[str, str]) -> None:
    """Debian's package for each command that is missing."""
    if missing := [command for command in packages if not shutil.which(command)]:
        install({"apt-get": " ".join(packages[command] for command in missing).split()}, ", ".join(missing))


def install(packages: dict[str, list[str]], what: str) -> None:
    """Exits, with the exact line to run, if it may not install them itself."""
    manager = next((name for name in packages if shutil.which(name)), None)
    if manager is None:
        sys.exit(f"Install {what} with your system's package manager, then try again.")
    line = f"{_MANAGERS[manager]} {' '.join(packages[manager])}"
    with_sudo = " && ".join(f"sudo {part}" for part in line.split(" && "))
    print(f"Installing {what}.", flush=True)
    if sys.platform != "win32" and os.geteuid() == 0:
        attempt = line
    else:
        attempt = with_sudo if sys.stdin.isatty() else with_sudo.replace("sudo ", "sudo -n ")
    if subprocess.call(attempt, shell=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}):
        sys.exit(f"{what} could not be installed. Run this, then try again:\n\n    {with_sudo}\n")
