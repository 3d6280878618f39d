"""The command line in a pipeline. The Wine check repeats the pipes on the Windows build."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from support import COLUMNS, DROPOUT


def run(*arguments, **options):
    return subprocess.run([sys.executable, "-m", "prepost_gui.cli", *map(str, arguments)], **options)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_pipe_gets_utf_8_whatever_the_code_page():
    env = os.environ | {"PYTHONIOENCODING": "cp1252", "PYTHONUTF8": "0"}
    assert "Вес β" in run("analyze", DROPOUT, *COLUMNS, "--label=Вес β", env=env, capture_output=True).stdout.decode()


@pytest.mark.parametrize("arguments", [["--help"], ["analyze", DROPOUT, *COLUMNS, "--json"]])
def test_a_closed_pipe_is_no_error(closed_pipe, arguments):
    done = run(*arguments, stdout=closed_pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (0, b"")


def test_a_refusal_keeps_its_status_with_nobody_reading(closed_pipe):
    assert run("analyze", "absent.csv", *COLUMNS, stdout=closed_pipe, stderr=closed_pipe).returncode == 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_to_a_full_disk_is_an_error():
    with Path("/dev/full").open("wb") as full:
        done = run("analyze", DROPOUT, *COLUMNS, "--json", stdout=full, stderr=subprocess.PIPE)
    assert done.returncode == 2
    assert b"output could not be written" in done.stderr
