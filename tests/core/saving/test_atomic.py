"""Whatever goes wrong in a save, the earlier file survives, and no patient data are left unannounced."""

import os
import struct
import subprocess
import sys
from pathlib import Path

import pytest

from prepost_core.model.messages.errors import ExportError
from prepost_core.saving import atomic_write
from prepost_core.saving.atomic_write import write_atomically
from support import COLUMNS, DROPOUT

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX limits and signals")


@pytest.fixture
def target(tmp_path):
    path = tmp_path / "study.prepost"
    path.write_bytes(b"earlier")
    return path


@pytest.fixture
def no_deleting(monkeypatch):
    """As on a share that allows creating and writing alone."""
    for name in ("unlink", "replace", "rename"):
        monkeypatch.setattr(os, name, refuse)


def refuse(*names, **options):
    raise PermissionError(13, "Access is denied")


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.stat().st_size}


def abandoned(folder, name=".prepost-0123abcd.tmp"):
    path = folder / name
    path.write_bytes(b"patient data")
    os.utime(path, (1e9, 1e9))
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
    if sys.platform == "linux":
        assert list(target.parent.iterdir()) == [target]


@posix
def test_the_next_save_clears_what_a_kill_at_the_last_moment_left(target):
    save_in_another_process(target, "os.replace = lambda *names: os._exit(9)")
    assert len(list(target.parent.iterdir())) == 2
    assert write_atomically(target, b"new") is None
    assert contents(target.parent) == {target.name: b"new"}


@posix
def test_a_full_disk(target):
    done = save_in_another_process(target, "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))")
    assert done.returncode == 2
    assert "The disk is full" in done.stderr
    assert [path.read_bytes() for path in target.parent.iterdir()] == [b"earlier"]


def test_a_target_locked_by_another_program(target, monkeypatch):
    monkeypatch.setattr(atomic_write, "swap_in", refuse)
    with pytest.raises(ExportError, match=r"open in another program.*unchanged"):
        write_atomically(target, b"new")
    assert [path.read_bytes() for path in target.parent.iterdir()] == [b"earlier"]


def test_a_read_only_target(target):
    target.chmod(0o444)
    with pytest.raises(ExportError, match="read-only"):
        write_atomically(target, b"new")
    assert target.read_bytes() == b"earlier"


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("absent/report.pdf", "folder does not exist"),
        (".", "belongs to a folder"),
        ("/", "belongs to a folder"),
        ("a\0b.pdf", "cannot have that name"),
    ],
)
def test_impossible_targets(tmp_path, name, words):
    with pytest.raises(ExportError, match=words):
        write_atomically(tmp_path / name, b"new")


@posix
def test_private_permissions_are_kept(target):
    target.chmod(0o600)
    write_atomically(target, b"new")
    assert (target.read_bytes(), target.stat().st_mode & 0o777) == (b"new", 0o600)


@pytest.mark.skipif(sys.platform != "linux", reason="Linux's access lists")
def test_an_access_list_is_kept(target):
    # The owner and user 1234 may read, and the group may not, though the mode's group bits say that it may.
    entries = [(1, 6, -1), (2, 4, 1234), (4, 0, -1), (16, 4, -1), (32, 0, -1)]
    access = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr(target, "system.posix_acl_access", access)
    except OSError:
        pytest.skip("this file system has no access lists")
    write_atomically(target, b"new")
    assert os.getxattr(target, "system.posix_acl_access") == access


@posix
def test_a_working_folder_that_is_gone(tmp_path, monkeypatch):
    (tmp_path / "gone").mkdir()
    monkeypatch.chdir(tmp_path / "gone")
    (tmp_path / "gone").rmdir()
    with pytest.raises(ExportError, match="folder does not exist"):
        write_atomically(Path("report.pdf"), b"new")


def test_a_drive_on_which_paths_cannot_be_resolved(target, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(os.path, "realpath", refuse)
        write_atomically(target, b"new")
    assert contents(target.parent) == {target.name: b"new"}


def test_a_drive_without_links(target, monkeypatch):
    monkeypatch.setattr(os, "link", refuse)
    write_atomically(target, b"new")
    assert [path.read_bytes() for path in target.parent.iterdir()] == [b"new"]


def test_only_abandoned_temporary_files_are_cleared(target):
    abandoned(target.parent)
    users = abandoned(target.parent, ".prepost-notes.tmp")
    under_way = target.with_name(".prepost-00000000-00000000.tmp")
    under_way.write_bytes(b"another save")
    assert write_atomically(target, b"new") is None
    assert set(target.parent.iterdir()) == {target, users, under_way}


def test_a_share_without_deleting_takes_a_new_file_and_keeps_no_copy(tmp_path, no_deleting):
    abandoned(tmp_path)
    for name in ("first.prepost", "second.prepost"):
        assert write_atomically(tmp_path / name, b"new") is None
    assert contents(tmp_path) == {"first.prepost": b"new", "second.prepost": b"new"}
    assert len(list(tmp_path.iterdir())) <= 4  # with the emptied file, and one probe however many saves


def test_a_share_without_deleting_never_risks_the_earlier_file(target, no_deleting):
    with pytest.raises(ExportError, match=r"does not allow a file to be replaced. Choose a new name.*unchanged"):
        write_atomically(target, b"new")
    assert contents(target.parent) == {target.name: b"earlier"}


def test_a_file_that_must_stay_is_named(tmp_path, no_deleting, monkeypatch):
    staying = abandoned(tmp_path)
    monkeypatch.setattr(os, "truncate", refuse)
    warning = write_atomically(tmp_path / "new.prepost", b"new")
    assert staying.name in warning
    assert "patient data" in warning
