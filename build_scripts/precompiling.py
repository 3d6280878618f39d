"""Shiboken's support code, compiled once by the build.

Shiboken holds it as source and compiles it at every start, unless it finds it in a folder `files.dir` beside itself.
"""

import py_compile
import sys
from importlib import import_module
from pathlib import Path

from build_scripts.trimming import Entry


def shiboken_support(work: Path) -> list[Entry]:
    import_module("shiboken6")
    embedded = sys.modules["shibokensupport"].__loader__.zfile  # type: ignore[union-attr]
    entries = []
    for name in embedded.namelist():
        if name.endswith(".py"):
            source = embedded.extract(name, work)
            if name.endswith("/pyi_generator.py"):  # it writes type stubs, and only loads argparse and logging for us
                Path(source).write_text("")
            py_compile.compile(source, f"{source}c", name, doraise=True)
            entries.append((f"shiboken6/files.dir/{name}c", f"{source}c", "DATA"))
    return entries
