"""The frozen app's start, timed in turns with a frozen empty Qt window."""

import statistics
import subprocess
import sys
import time
from pathlib import Path

from build_scripts import system_libraries
from build_scripts.screen import Screen, running, virtual_screen

_ROUNDS = 25
_MOST = 1.3
_EMPTY_WINDOW = """
from PySide6.QtWidgets import QApplication, QMainWindow
application = QApplication([])
window = QMainWindow()
window.resize(1280, 718)
window.show()
application.exec()
"""


def _seconds_to_window(program: Path, screen: Screen, home: Path) -> tuple[float, float]:
    """By the clock, and on the processor. The second holds on a busy machine."""
    watch = ["stdbuf", "-oL", "xev", "-root", "-event", "substructure"]
    with subprocess.Popen(watch, env=screen.env, stdout=subprocess.PIPE, text=True) as events:
        time.sleep(0.3)
        start = time.perf_counter()
        with running([program], screen.env | {"PREPOST_HOME": str(home)}) as app:
            next(line for line in events.stdout or () if line.startswith("MapNotify"))
            seconds = time.perf_counter() - start
            working = int(Path(f"/proc/{app.pid}/schedstat").read_text().split()[0]) / 1e9
        events.terminate()
    return seconds, working


def compare_startup(program: Path, scratch: Path) -> int:
    system_libraries.require_tools({"xev": "x11-utils"})
    (scratch / "empty.py").write_text(_EMPTY_WINDOW)
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", "--log-level=ERROR", "--windowed", "empty.py"], cwd=scratch, check=True
    )
    programs = program, scratch / "dist" / "empty" / "empty"
    # A desktop theme plugin, which our bundle leaves out, would slow the empty window unfairly.
    for plugin in programs[1].parent.rglob("platformthemes/*"):
        plugin.unlink()
    with virtual_screen(managed=False) as screen:
        screen.env["QT_XCB_GL_INTEGRATION"] = "none"
        rounds = [[_seconds_to_window(each, screen, scratch) for each in programs] for _ in range(_ROUNDS + 1)][1:]
    print(f"Medians of {_ROUNDS} starts")
    for measure, name in ((1, "On the processor"), (0, "By the clock")):
        ours, empty = (statistics.median(start[measure] for start in starts) for starts in zip(*rounds, strict=True))
        print(f"{name}: PrePost {ours:.3f} s, empty window {empty:.3f} s, ratio {ours / empty:.2f}")
    return 0 if ours <= _MOST * empty else 1
