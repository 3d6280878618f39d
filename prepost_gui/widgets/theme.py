"""The font, and colours that follow the system's light or dark mode."""

import sys

from PySide6.QtGui import QFont, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

import prepost_resources as resources
from prepost_core.report.colours import Colours
from prepost_core.version import __version__

# Fusion is the one style that has a dark mode on every system. As an argument it starts faster than by setStyle.
STYLE_ARGUMENTS = ("-style", "Fusion")
_ACCENT = "#0072B2"
_LIGHT = Colours(muted="#595959", rule="#DDDDDD", tint="#E8F2F9", caution="#A03E00")
_DARK = Colours(muted="#B4B4B4", rule="#4A4A4A", tint="#1F3646", caution="#FFB077")


def new_application() -> QApplication:
    application = QApplication([*sys.argv[:1], *STYLE_ARGUMENTS])
    dress(application)
    return application


def dress(application: QApplication) -> None:
    application.setApplicationName("PrePost")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("prepost")
    application.setWindowIcon(QIcon(str(resources.ICON)))
    # The bundled font works on a PC that has none. The system's still supply other scripts.
    for path in resources.FONTS.glob("*.ttf"):
        QFontDatabase.addApplicationFontFromData(path.read_bytes())
    font = QFont(resources.FONT_FAMILY)
    font.setPointSizeF(max(application.font().pointSizeF(), 9.5))
    application.setFont(font)
    _supply_accent(application)


def _supply_accent(application: QApplication) -> None:
    """Where Windows gives no accent colour Qt takes black, and a progress bar shows no progress."""
    palette = application.palette()
    if palette.highlight().color().name() == "#000000":
        role = QPalette.ColorRole
        for accented in (role.Accent, role.Highlight, role.Link):
            palette.setColor(accented, _ACCENT)
        application.setPalette(palette)


def is_dark(widget: QWidget) -> bool:
    return widget.palette().color(QPalette.ColorGroup.Active, QPalette.ColorRole.Window).lightness() < 128


def colours(widget: QWidget) -> Colours:
    return _DARK if is_dark(widget) else _LIGHT
