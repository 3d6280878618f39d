import os

from prepost_core.saving import leftovers
from support import UNBALANCED


def test_a_leftover_that_must_stay_is_told_of_before_quitting(person, tmp_path, monkeypatch):
    staying = tmp_path / ".prepost-0123abcd.tmp"
    staying.write_bytes(b"patient data")
    os.utime(staying, (1e9, 1e9))
    remove = leftovers.remove
    monkeypatch.setattr(leftovers, "remove", lambda path: path != staying and remove(path))
    person.drop(UNBALANCED)
    person.type("Outcome name", "Weight")
    with person.answering("Save", "All columns", tmp_path / "study.prepost", "OK") as said:
        person.menu("Quit")
    assert staying.name in said[-1]
    person.qtbot.waitUntil(lambda: not person.window.isVisible())
