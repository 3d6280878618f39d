"""`prepost-gui` as pip installs it, on a system that may lack what Qt needs."""

import sys

from prepost_gui.desktop import qt_libraries
from prepost_gui.desktop.display import uses_x11


def main() -> int:
    if advice := qt_libraries.advice(uses_x11()):
        print(f"prepost-gui: {advice}", file=sys.stderr)
        return 2
    from prepost_gui import app

    return app.main()


if __name__ == "__main__":
    sys.exit(main())
