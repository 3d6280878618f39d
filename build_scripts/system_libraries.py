"""Installs the Linux packages that building and testing need, or prints the line that does."""

import os
import shutil
import subprocess
import sys

from prepost_gui.desktop.qt_libraries import install_line, missing_libraries, packages_with


def require(window: bool) -> None:
    if missing := missing_libraries(x11=window):
        install(packages_with(missing), f"Qt's system libraries ({', '.join(missing)})")


def require_tools(packages: dict[str, str]) -> None:
    """Debian's package for each command that is missing."""
    if missing := [command for command in packages if not shutil.which(command)]:
        install({"apt-get": " ".join(packages[command] for command in missing).split()}, ", ".join(missing))


def install(packages: dict[str, list[str]], what: str) -> None:
    """Exits, with the exact line to run, if it may not install them itself."""
    if sys.platform != "win32" and os.geteuid() == 0:
        attempt = install_line(packages, prefix="")
    else:
        attempt = install_line(packages, "sudo " if sys.stdin.isatty() else "sudo -n ")
    if attempt is None:
        sys.exit(f"Install {what} with your system's package manager, then try again.")
    print(f"Installing {what}.", flush=True)
    if subprocess.call(attempt, shell=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}):
        sys.exit(f"{what} could not be installed. Run this, then try again:\n\n    {install_line(packages)}\n")
