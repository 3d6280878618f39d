import pandas as pd

from support import DROPOUT, MESSY, UNBALANCED


def state(person):
    session = person.window.session
    return session.settings, session.table.source, session.table.names, session.document, list(session.doubts)


def goes_back_and_forth(person, *changes):
    states = [state(person)]
    for change in changes:
        change()
        states.append(state(person))
        assert states[-1][:3] != states[-2][:3]
    for expected in reversed(states[:-1]):
        person.click("Undo")
        assert state(person)[:3] == expected[:3]
        assert (state(person)[3] is None, state(person)[4]) == (expected[3] is None, expected[4])
    assert not person.find("Undo").isEnabled()
    for expected in states[1:]:
        person.click("Redo")
        assert state(person)[:3] == expected[:3]
    assert not person.find("Redo").isEnabled()


def test_a_change_in_each_step(person):
    person.drop(DROPOUT)
    goes_back_and_forth(
        person,
        lambda: person.type("Name of arm Drug", "Surgery"),
        lambda: person.tick("Numbers, such as age", "age"),
        lambda: person.choose("Dropouts", "Weight"),
        lambda: person.click("cRM is primary"),
        lambda: person.choose("Small arms", "Never"),
        lambda: person.click("Add outcome"),
    )


def test_each_change_to_the_reading(person):
    person.drop(MESSY / "german-excel.csv")
    person.tab("Data")
    goes_back_and_forth(
        person,
        lambda: person.type("Missing codes", "999"),
        lambda: person.choose("Encoding", "Cyrillic (Windows)"),
        lambda: person.choose("Decimal mark", "Point"),
        lambda: person.choose("Column names", "Row 3"),
        lambda: person.choose("Separator", "Tab"),
    )


def test_an_updated_file_and_the_corrections_before_it(person, tmp_path):
    frame = pd.read_csv(UNBALANCED).astype(str)
    frame.loc[5, "weight_6m"] = "<60"
    frame[:100].to_csv(tmp_path / "trial.csv", index=False)
    person.drop(tmp_path / "trial.csv")
    frame[::-1].to_csv(tmp_path / "trial.csv", index=False)
    goes_back_and_forth(
        person, lambda: person.click("Treat it as missing"), lambda: person.menu("Reload the data file")
    )
    person.click("Undo")
    assert "100 rows" in person.reads()
    assert person.find("Export PDF…").isEnabled()
