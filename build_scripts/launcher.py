"""The frozen app's entry point. Its two programs differ in name and in whether they have a console."""

import gc
import sys
from pathlib import Path

if sys.argv[1:] == ["--read-statistics"]:
    from prepost_core.reading.formats import readstat_child

    sys.exit(readstat_child.main())
elif Path(sys.executable).stem.lower() == "prepost-cli":
    from prepost_gui import cli

    sys.exit(cli.main())
else:
    gc.disable()  # starting makes little garbage, and the window then collects it on a timer
    from prepost_gui import app

    sys.exit(app.main())
