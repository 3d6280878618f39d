"""Files that hide a pitfall, through the command line: the number is right, or else a message names the cause."""

import json
from functools import reduce

import pytest

from prepost_gui.cli import main
from support import REFERENCE, command_line_of

CASES = json.loads((REFERENCE / "pitfalls.json").read_text(encoding="utf-8"))
ANALYSED = [case for case in CASES if case["group"] in ("misleading", "misreads")]
OFFERED = [case for case in CASES if case["group"] == "offers"]


def says(text, words):
    return any(word.lower() in text.lower() for word in words)


def figure(output, path):
    return reduce(lambda part, step: part[int(step) if step.isdigit() else step], path.split("."), output)


@pytest.mark.parametrize("case", ANALYSED, ids=lambda case: case["name"])
def test_no_silent_wrong_answer(case, capsys):
    status = main(command_line_of(case))
    printed = capsys.readouterr()
    if status:
        assert status == 2
        assert says(printed.err, case["mentions"] if case.get("refused") else case["or_says"])
        return
    assert not case.get("refused")
    output = json.loads(printed.out)
    notes = " ".join(output["notes"])
    assert all(says(notes, [word]) for word in case.get("mentions", []))
    assert not says(notes, case.get("lacks", []))
    if not says(notes, case.get("or_says", [])):
        for path, (value, error) in case.get("near", {}).items():
            assert figure(output, path) == pytest.approx(value, abs=error)


@pytest.mark.parametrize("case", OFFERED, ids=lambda case: case["name"])
def test_what_is_offered(case, capsys):
    assert main(["inspect", str(REFERENCE / case["file"]), "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    for key, wanted in case["found"].items():
        if key in ("measure", "never"):
            assert any(wanted.items() <= each.items() for each in output["measures"]) == (key == "measure")
        else:
            assert output[key] == wanted
