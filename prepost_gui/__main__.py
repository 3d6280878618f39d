import sys

from prepost_gui.app import main

sys.exit(main())
