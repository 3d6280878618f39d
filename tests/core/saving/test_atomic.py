"""Whatever goes wrong in a save, the earlier file survives."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from prepost_core.model.errors import ExportError
from prepost_core.saving.atomic_write import write_atomically
from support import COLUMNS, DROPOUT

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and signals")


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "study.prepost"
    path.write_bytes(b"earlier")
    return path


def save_in_another_process(target, prelude):
    arguments = ["analyze", str(DROPOUT), *COLUMNS, "--save", str(target)]
    code = f"import os, sys, prepost_gui.cli.analyze\n{prelude}\nsys.exit(prepost_gui.cli.main({arguments!r}))"
    return subprocess.run([sys.executable, "-B", "-c", code], capture_output=True, encoding="utf-8")


@posix
def test_a_process_killed_in_mid_save(target):
    # The system kills a process that writes past this limit, so it dies with part of the file written.
    prelude = "import resource, signal; signal.signal(signal.SIGXFSZ, signal.SIG_DFL)\n"
    prelude += (
        "resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))"
    )
    assert save_in_another_process(target, prelude).returncode < 0
    assert target.read_bytes() == b"earlier"
    assert [path.stat().st_size for path in target.parent.glob(".prepost-*")] == [1000]


@posix
def test_a_full_disk(target):
    done = save_in_another_process(target, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert done.returncode == 2
    assert "The disk is full" in done.stderr
    assert [path.read_bytes() for path in target.parent.iterdir()] == [b"earlier"]


def test_a_target_locked_by_another_program(target, monkeypatch):
    def locked(self, other):
        raise PermissionError(13, "The process cannot access the file")  # as Windows refuses

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ExportError, match=r"open in another program.*unchanged"):
        write_atomically(target, b"new")
    assert [path.read_bytes() for path in target.parent.iterdir()] == [b"earlier"]


def test_a_read_only_target(target):
    target.chmod(0o444)
    with pytest.raises(ExportError, match="read-only"):
        write_atomically(target, b"new")
    assert target.read_bytes() == b"earlier"


@pytest.mark.parametrize(
    ("name", "words"), [("absent/report.pdf", "folder does not exist"), (".", "belongs to a folder")]
)
def test_impossible_targets(tmp_path, name, words):
    with pytest.raises(ExportError, match=words):
        write_atomically(tmp_path / name, b"new")


@posix
def test_private_permissions_are_kept(target):
    target.chmod(0o600)
    write_atomically(target, b"new")
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)
