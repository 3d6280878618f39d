import sys

from prepost_gui.cli import main

sys.exit(main())
