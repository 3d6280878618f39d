"""The frozen app's entry point. Its two programs differ in name and in whether they have a console."""

import sys
from pathlib import Path

if Path(sys.executable).stem.lower() == "prepost-cli":
    from prepost_gui import cli

    sys.exit(cli.main())
else:
    from prepost_gui import app

    sys.exit(app.main())
