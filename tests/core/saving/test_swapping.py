"""Each failure that Windows documents for ReplaceFileW, played on any system. The Wine check calls the real one."""

import errno

import pytest

from prepost_core.saving import swapping


@pytest.fixture
def swap(tmp_path, monkeypatch):
    def swap(replace_file):
        (tmp_path / "study.prepost").write_bytes(b"the earlier one")
        (tmp_path / "staged").write_bytes(b"new")
        monkeypatch.setattr(swapping, "_replace_file", replace_file)
        swapping.replace_keeping_permissions(tmp_path / "staged", tmp_path / "study.prepost")

    return swap


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def may_not_set_permissions(target, replacement, backup):
    raise PermissionError(errno.EACCES, "Access is denied")


def test_the_backup_goes_after_a_success(swap, tmp_path):
    swap(lambda target, replacement, backup: (target.rename(backup), replacement.rename(target)))
    assert contents(tmp_path) == {"study.prepost": b"new"}


def test_a_failure_half_way_puts_the_earlier_file_back(swap, tmp_path):
    def half_way(target, replacement, backup):
        target.rename(backup)
        raise OSError(errno.EINVAL, "Unable to move the replacement file")

    with pytest.raises(OSError, match="Unable to move"):
        swap(half_way)
    assert contents(tmp_path) == {"study.prepost": b"the earlier one", "staged": b"new"}


def test_where_permissions_cannot_be_set_the_file_itself_is_rewritten(swap, tmp_path):
    (tmp_path / "study.prepost").touch()
    identity = (tmp_path / "study.prepost").stat().st_ino
    swap(may_not_set_permissions)
    assert contents(tmp_path) == {"study.prepost": b"new"}
    assert (tmp_path / "study.prepost").stat().st_ino == identity


def test_a_failed_rewrite_names_the_whole_copy(swap, tmp_path, monkeypatch):
    def unplugged(descriptor, content):
        raise OSError(errno.EIO, "The device is not ready")

    monkeypatch.setattr(swapping, "write_through", unplugged)
    with pytest.raises(swapping.InterruptedSaveError) as raised:
        swap(may_not_set_permissions)
    (whole,) = tmp_path.glob("study (new *).prepost")
    assert whole.read_bytes() == b"new"
    assert whole.name in str(raised.value)
