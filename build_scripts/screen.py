"""A virtual screen, and a keyboard with which to drive the real window on it."""

import os
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from build_scripts import system_libraries
from build_scripts.environment import ROOT
from prepost_resources import EXAMPLES

T = TypeVar("T")
SCREENSHOTS = ROOT / "build" / "screenshots"
EXAMPLE = next(example for example in EXAMPLES if example.file == "table3-heterogeneous-unbalanced.csv")
EXAMPLE_FINDING = "3.4", "lower with Drug than with Placebo"  # as in the paper's Table 3


class CheckFailedError(Exception):
    pass


def require(condition: object, fault: str) -> None:
    if not condition:
        raise CheckFailedError(fault)


def wait_for(look: Callable[[], T], what: str, seconds: float = 120) -> T:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        require(time.monotonic() < deadline, f"gave up waiting for {what}")
        time.sleep(0.2)
    return found


@contextmanager
def running(command: Sequence[object], env: dict[str, str] | None = None) -> Iterator["subprocess.Popen[bytes]"]:
    """Ends the process, and its children, on the way out."""
    null = subprocess.DEVNULL
    process = subprocess.Popen(
        list(map(str, command)), env=env, stdin=null, stdout=null, stderr=null, start_new_session=True
    )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Screen:
    def __init__(self, display: str) -> None:
        self.env = os.environ | {"DISPLAY": display, "LC_ALL": "C.UTF-8"}
        self.env.pop("QT_QPA_PLATFORM", None)

    def xdotool(self, *arguments: str) -> str:
        return subprocess.run(["xdotool", *arguments], env=self.env, capture_output=True, text=True, check=False).stdout

    def find(self, title: str) -> str:
        return next(iter(self.xdotool("search", "--onlyvisible", "--name", title).split()), "")

    def focus(self, title: str) -> None:
        try:
            window = wait_for(lambda: self.find(title), f"a window called {title}; see failure.png")
        except CheckFailedError:
            self.screenshot("failure")
            raise
        self.xdotool("windowactivate", window)
        time.sleep(1)

    def press(self, *keys: str) -> None:
        self.xdotool("key", "--delay", "150", *keys)

    def screenshot(self, name: str) -> None:
        SCREENSHOTS.mkdir(parents=True, exist_ok=True)
        subprocess.run(["import", "-window", "root", SCREENSHOTS / f"{name}.png"], env=self.env, check=True)

    def await_words(self, name: str, words: Sequence[str]) -> None:
        """Takes the screenshot until those words can be read on it."""

        def legible() -> bool:
            self.screenshot(name)
            read = subprocess.run(
                ["tesseract", SCREENSHOTS / f"{name}.png", "-", "--psm", "6"],
                env=self.env | {"OMP_THREAD_LIMIT": "1"},
                capture_output=True,
                text=True,
            )
            return all(part in " ".join(read.stdout.split()) for part in words)

        wait_for(legible, f"{words} on the screen; see {name}.png")

    def open_example(self) -> None:
        """On a busy machine a key can arrive before its menu has opened, so it is tried again."""
        for _ in range(3):
            self.focus("^PrePost$")
            self.press("Escape", "Escape", "Escape")
            for key in ("alt+f", "x", *["Down"] * EXAMPLES.index(EXAMPLE), "Return"):
                self.press(key)
                time.sleep(0.3)
            with suppress(CheckFailedError):
                wait_for(lambda: not self.find("^PrePost$"), "the example", 60)
                return

    def ask_for_pdf(self, name: str, typed_path: str) -> None:
        """From an open example to the end of the Save dialog."""
        self.focus("table3.* - PrePost")
        self.await_words(f"{name}-results", EXAMPLE_FINDING)
        self.press("ctrl+e")
        self.focus("^Export PDF")
        time.sleep(2)
        self.screenshot(f"{name}-preview")
        self.press("Return")
        self.focus("^Save as")
        self.press("End", "shift+Home")
        self.xdotool("type", "--delay", "30", typed_path)
        self.press("Return")


def require_example_report(path: Path) -> None:
    wait_for(path.exists, path.name)
    text = " ".join(
        subprocess.check_output(["pdftotext", "-l", "1", path, "-"], text=True, stderr=subprocess.DEVNULL).split()
    )
    require(all(part in text for part in EXAMPLE_FINDING), f"{path.name} lacks the example's finding")


@contextmanager
def virtual_screen(size: str = "1366x768", managed: bool = True) -> Iterator[Screen]:
    tools = {
        "Xvfb": "xvfb",
        "xdotool": "xdotool",
        "openbox": "openbox",
        "import": "imagemagick",
        "pdftotext": "poppler-utils",
        "tesseract": "tesseract-ocr",
    }
    system_libraries.require_tools(tools)
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        f"{size}x24",
        "-nolisten",
        "tcp",
        "-extension",
        "GLX",
        "-noreset",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            screen = Screen(f":{server.stdout.readline().strip() if server.stdout else ''}")
            with running(["openbox" if managed else "true"], screen.env):
                yield screen
        finally:
            server.terminate()
