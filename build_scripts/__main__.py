"""python -m build_scripts COMMAND

run [FILE]     set up, and open the app (with no display: write an example's PDF)
test [ARGS]    set up, and run the tests; ARGS go to pytest
test-lowest    the same, on the lowest versions of the libraries that pyproject.toml allows
lint           ruff, strict mypy and the import rules
build          the standalone app for this system, in dist/
check-bundle   Linux: try the built app on hostile PCs; add --speed to time its start
wine           Linux: build the Windows app under Wine, install it and try it
benchmark      time PrePost beside its peers
"""

import os
import subprocess
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("PrePost needs Python 3.11 or later.")

from build_scripts import system_libraries
from build_scripts.environment import ROOT, prepare, prepare_lowest


def _run(*command: object) -> int:
    return subprocess.call(list(map(str, command)), cwd=ROOT)


def _open_app(arguments: list[str]) -> int:
    python = prepare()
    if sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY"))):
        system_libraries.require(window=True)
        return subprocess.call([str(python), "-m", "prepost_gui", *arguments])
    example = ROOT / "resources" / "prepost_resources" / "examples" / "table3-heterogeneous-unbalanced.csv"
    report = ROOT / "prepost-example.pdf"
    options = [
        "--arm=arm",
        "--control=Placebo",
        "--baseline=weight_0",
        "--followup=weight_6m",
        "--label=Weight",
        "--unit=kg",
    ]
    status = _run(python, "-m", "prepost_gui.cli", "analyze", example, *options, "--pdf", report)
    if status == 0:
        print(f"\nThere is no display, so the window was not opened. An example's report is in {report}")
    return status


def main() -> int:
    command, *arguments = sys.argv[1:] or ["--help"]
    if command == "run":
        return _open_app(arguments)
    if command in ("test", "test-lowest"):
        python = prepare("test") if command == "test" else prepare_lowest()
        system_libraries.require(window=False)
        return _run(python, "-m", "pytest", *(arguments or ["-n", "auto", "--maxprocesses", "4"]))
    if command == "lint":
        tools = prepare("test", "lint").parent
        checks = (["ruff", "check"], ["ruff", "format", "--check"], ["mypy"], ["lint-imports"])
        return max(_run(tools / tool, *options) for tool, *options in checks)
    modules = {
        "build": "build_scripts.build",
        "check-bundle": "build_scripts.hostile_pcs",
        "wine": "build_scripts.wine",
        "benchmark": "tests.benchmarks",
    }
    if command not in modules:
        print(__doc__)
        return 0 if command in ("-h", "--help") else 2
    python = prepare("bundle")
    system_libraries.require(window=True)
    return _run(python, "-m", modules[command], *arguments)


sys.exit(main())
