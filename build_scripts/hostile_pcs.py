"""Unpacks the Linux archive and tries it on the PCs that hospitals have, from a double-click to a PDF.

Read-only folders, hidden fonts and the absent network are made in namespaces. Where the system allows
none, those parts are skipped, and it says so.
"""

import argparse
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from build_scripts import system_libraries
from build_scripts.build import DIST
from build_scripts.screen import (
    CheckFailedError,
    Screen,
    require,
    require_example_report,
    running,
    virtual_screen,
    wait_for,
)
from build_scripts.startup_speed import compare_startup

MAX_MEMORY_MB = 350
_UNSHARE = ["unshare", "--map-root-user", "--mount", "--net"]


@dataclass
class Pc:
    name: str
    home: Path
    env: dict[str, str] = field(default_factory=dict)
    read_only: list[Path] = field(default_factory=list)
    hidden: list[Path] = field(default_factory=list)
    offline: bool = False
    size: str = "1366x768"

    @property
    def needs_namespaces(self) -> bool:
        return bool(self.read_only or self.hidden or self.offline)

    def command(self, *program: object) -> list[str]:
        words = list(map(str, program))
        if self.offline:
            words = [
                "strace",
                "-f",
                "--seccomp-bpf",
                "-A",
                "-o",
                str(self.home / "sockets"),
                "-e",
                "trace=socket",
                *words,
            ]
        if not self.needs_namespaces:
            return words
        mounts = [["mount", "--bind", "-o", "ro", str(path), str(path)] for path in self.read_only]
        for path in self.hidden:
            mounts.append(
                ["mount", "-t", "tmpfs", "none", str(path)]
                if path.is_dir()
                else ["mount", "--bind", os.devnull, str(path)]
            )
        return [*_UNSHARE, "sh", "-ec", "; ".join(map(shlex.join, [*mounts, ["exec", *words]]))]

    def environment(self, screen: Screen) -> dict[str, str]:
        (self.home / "tmp").mkdir(parents=True, exist_ok=True)
        basics = {"HOME": str(self.home), "TMPDIR": str(self.home / "tmp"), "PATH": os.environ["PATH"]}
        return basics | {name: screen.env[name] for name in ("DISPLAY", "LC_ALL")} | self.env


def hostile_pcs(bundle: Path, scratch: Path) -> list[Pc]:
    locked = scratch / "locked"
    locked.mkdir()
    libraries = Path("/usr/lib").glob("*-linux-gnu")
    opengl = {
        path.resolve()
        for folder in libraries
        for pattern in ("libGL*", "libEGL*", "libOpenGL*", "dri")
        for path in folder.glob(pattern)
    }
    fonts = [path for path in map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/etc/fonts")) if path.exists()]
    return [
        Pc("ordinary", scratch / "user"),
        Pc("cyrillic-user-and-200-percent", scratch / "Иван Петров", {"QT_SCALE_FACTOR": "2"}, size="2732x1536"),
        Pc("no-settings-folder", scratch / "homeless", {"HOME": "/proc/no such folder", "LC_ALL": "C"}),
        Pc("read-only-install-and-settings", scratch / "locked-out", {"HOME": str(locked)}, [bundle, locked]),
        Pc("no-opengl-fonts-or-network", scratch / "bare", hidden=[*opengl, *fonts], offline=True),
    ]


def try_on(pc: Pc, bundle: Path) -> str:
    with virtual_screen(pc.size) as screen:
        env = pc.environment(screen)
        check = subprocess.run(
            pc.command(bundle / "prepost-cli", "self-check"), env=env, capture_output=True, text=True
        )
        require(check.returncode == 0, f"the self-check failed:\n{check.stdout}{check.stderr}")
        with running(pc.command(bundle / "PrePost"), env) as app:
            screen.open_example()
            # With no home folder the dialog starts somewhere else, so the whole path is typed.
            screen.ask_for_pdf(
                f"linux-{pc.name}", "report.pdf" if "HOME" not in pc.env else str(pc.home / "report.pdf")
            )
            require_example_report(pc.home / "report.pdf")
            peak = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{app.pid}/status").read_text())
            screen.focus("table3.* - PrePost")
            screen.press("ctrl+q")
            wait_for(lambda: app.poll() is not None, "the app to quit", 30)
            require(app.returncode == 0, f"it quit with status {app.returncode}")
    require(not list(pc.home.rglob("prepost-errors.log")), "it logged an error")
    if pc.offline:
        families = set(re.findall(r"socket\((\w+)", (pc.home / "sockets").read_text()))
        require(families == {"AF_UNIX"}, f"it opened sockets of the kinds {families}")
        return "its only sockets were local ones, for the display"
    memory = int(peak[0]) * 1024 / 1e6
    require(memory < MAX_MEMORY_MB, f"it used {memory:.0f} MB")
    return f"peak memory {memory:.0f} MB"


def try_unexpected_error(bundle: Path, scratch: Path) -> str:
    """A file missing from the installation makes the preview fail."""
    pc = Pc("unexpected-error", scratch / "unlucky")
    (bundle / "_internal" / "prepost_resources" / "templates" / "drawing.typ").unlink()
    with virtual_screen() as screen:
        env = pc.environment(screen)
        check = subprocess.run([bundle / "prepost-cli", "self-check"], env=env, capture_output=True, text=True)
        require(check.returncode == 1 and "FAILED" in check.stdout, "the self-check passed on a broken copy")
        with running([bundle / "PrePost"], env):
            screen.open_example()
            screen.focus("table3.* - PrePost")
            screen.press("ctrl+e")
            screen.focus("^Something went wrong")
            screen.screenshot(f"linux-{pc.name}")
            require(screen.find("table3.* - PrePost"), "the work was lost")
    log = next(pc.home.rglob("prepost-errors.log")).read_text()
    require("TypstError" in log and not re.search("Placebo|weight|table3", log), "the log is empty or holds data")
    return "the self-check fails, a dialog opens, the work stays and the log holds no data"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--speed", action="store_true", help="time the start against an empty Qt window instead")
    speed = parser.parse_args().speed
    system_libraries.require_tools({"strace": "strace"})
    namespaces = subprocess.run([*_UNSHARE, "true"], capture_output=True).returncode == 0
    archives = sorted(DIST.glob("PrePost-*-linux-*.tar.gz"), key=lambda path: path.stat().st_mtime)
    if not archives:
        sys.exit("Build first: python -m build_scripts build")
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        subprocess.run(["tar", "-xf", archives[-1], "-C", scratch], check=True)
        bundle = (scratch / "PrePost").rename(scratch / "Программы и PrePost")
        if speed:
            return compare_startup(bundle / "PrePost", scratch)
        try:
            for pc in hostile_pcs(bundle, scratch):
                print(f"{pc.name}: ", end="", flush=True)
                print(
                    "SKIPPED, as this system allows no namespaces"
                    if pc.needs_namespaces and not namespaces
                    else f"passed; {try_on(pc, bundle)}"
                )
            print(f"unexpected-error: passed; {try_unexpected_error(bundle, scratch)}")
        except CheckFailedError as fault:
            print(f"FAILED: {fault}")
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
