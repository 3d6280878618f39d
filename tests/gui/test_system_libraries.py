import sys

import pytest

from prepost_gui.__main__ import main
from prepost_gui.desktop import qt_libraries

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="other systems have all that Qt needs")


@pytest.mark.parametrize(
    ("manager", "words"),
    [
        ("apt-get", "sudo apt-get install -y -qq --no-install-recommends libegl1 libxcb-cursor0"),
        ("dnf", "sudo dnf install -y 'libEGL.so.1()(64bit)' 'libxcb-cursor.so.0()(64bit)'"),
        ("pacman", "sudo pacman -S --needed --noconfirm libglvnd xcb-util-cursor"),
        (None, "libEGL.so.1, libxcb-cursor.so.0. Install them with your system's package manager."),
    ],
)
def test_the_line_that_installs_them_is_printed(manager, words, monkeypatch, capsys):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(qt_libraries, "_loads", lambda library: library not in ("libEGL.so.1", "libxcb-cursor.so.0"))
    monkeypatch.setattr(qt_libraries.shutil, "which", lambda name: name == manager)
    assert main() == 2
    assert capsys.readouterr().err.strip().endswith(words)


def test_without_x11_its_libraries_are_not_asked_for(monkeypatch):
    monkeypatch.setattr(qt_libraries, "_loads", lambda library: "xcb" not in library)
    assert qt_libraries.advice(x11=False) is None
