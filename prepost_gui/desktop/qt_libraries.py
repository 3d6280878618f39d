"""The Linux libraries that Qt's wheels need and pip cannot install, and the line that installs them."""

import ctypes
import shutil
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
_FOR_X11 = {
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


def missing_libraries(x11: bool) -> list[str]:
    if sys.platform != "linux" or getattr(sys, "frozen", False):  # the standalone app carries its own
        return []
    return [library for library in _ALWAYS | (_FOR_X11 if x11 else {}) if not _loads(library)]


def packages_with(libraries: list[str]) -> dict[str, list[str]]:
    """For each package manager."""
    by_library = [f"'{library}()(64bit)'" for library in libraries]
    apt, pacman = (sorted({(_ALWAYS | _FOR_X11)[library][index] for library in libraries}) for index in (0, 1))
    return {"apt-get": apt, "pacman": pacman, "dnf": by_library, "zypper": by_library}


def install_line(packages: dict[str, list[str]], prefix: str = "sudo ") -> str | None:
    """None if this system has none of these package managers."""
    manager = next(filter(shutil.which, packages), None)
    if manager is None:
        return None
    return " && ".join(prefix + step for step in f"{_MANAGERS[manager]} {' '.join(packages[manager])}".split(" && "))


def advice(x11: bool) -> str | None:
    """What to tell the user, if libraries are missing. Qt itself would give a traceback, or abort."""
    if not (missing := missing_libraries(x11)):
        return None
    line = install_line(packages_with(missing))
    remedy = f"Run this, then try again:\n\n    {line}" if line else "Install them with your system's package manager."
    return f"Qt needs system libraries that are not installed: {', '.join(missing)}. {remedy}"
