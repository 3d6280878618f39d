"""Saving with Windows' own calls. `python -m build_scripts wine` runs this folder."""

import os
import subprocess
import sys

import pytest

from prepost_core.model.messages.errors import ExportError
from prepost_core.saving import swapping
from prepost_core.saving.atomic_write import write_atomically

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or Wine")


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "study.prepost"
    path.write_bytes(b"earlier")
    return path


def contents(folder):
    return [path.read_bytes() for path in folder.iterdir()]


def test_replacing_needs_no_fallback(target, monkeypatch):
    monkeypatch.delattr(swapping, "_overwrite")
    write_atomically(target, b"new\n")
    assert contents(target.parent) == [b"new\n"]


def test_a_kill_in_mid_save_leaves_nothing(target):
    code = f"""import os, pathlib, signal
from prepost_core.saving.atomic_write import write_atomically
os.fsync = lambda descriptor: os.kill(os.getpid(), signal.SIGTERM)
write_atomically(pathlib.Path({str(target)!a}), b"patient data")"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 15
    assert contents(target.parent) == [b"earlier"]


def test_a_file_that_another_program_holds(target):
    import _winapi

    as_excel_does = _winapi.CreateFile(str(target), _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        with pytest.raises(ExportError, match=r"open in another program.*unchanged"):
            write_atomically(target, b"new")
    finally:
        _winapi.CloseHandle(as_excel_does)
    assert contents(target.parent) == [b"earlier"]


@pytest.mark.skipif("WINEPREFIX" in os.environ, reason="Wine stores no access lists")
def test_the_access_list_is_kept(target):
    subprocess.run(["icacls", target, "/inheritance:r", "/grant", f"{os.environ['USERNAME']}:F"], check=True)
    before = subprocess.check_output(["icacls", target])
    write_atomically(target, b"new")
    assert subprocess.check_output(["icacls", target]) == before
