"""What release 1.0.0 printed and saved still holds, save for what corrections.json gives a reason for."""

import json
import re

import pytest

from prepost_gui.cli import main
from released.record import FOLDER, commands, without_wording

COMMANDS = commands()
RECORDED = json.loads((FOLDER / "outputs.json").read_text(encoding="utf-8"))
CORRECTIONS = json.loads((FOLDER / "corrections.json").read_text(encoding="utf-8"))


def leaves(value, path=""):
    """Every value by its path. A list's length is one of them, so that no row can be added unnoticed."""
    if isinstance(value, dict):
        return {key: leaf for name, each in value.items() for key, leaf in leaves(each, f"{path}/{name}").items()}
    if isinstance(value, list):
        return {f"{path}/length": len(value)} | leaves(dict(enumerate(value)), path)
    return {path: value}


def assert_as_released(name, output):
    expected, found = leaves(RECORDED[name]), leaves(without_wording(output))
    for correction in CORRECTIONS:
        expected |= correction["now"].get(name, {})
    close = {path: pytest.approx(value, 1e-6, 1e-9) for path, value in expected.items() if isinstance(value, float)}
    assert {path: found.get(path) for path in expected} == expected | close


def printed(capsys, words):
    assert main(words) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_gives_what_it_gave(name, capsys):
    words = COMMANDS[name][0]
    words = words if words[0] == "plan" else [*words, "--df", "residual"]
    assert_as_released(name, printed(capsys, words))


@pytest.mark.parametrize("name", [name for name, (_, saved) in COMMANDS.items() if saved])
def test_a_study_opens_with_its_numbers_or_says_what_was_corrected(name, capsys):
    output = printed(capsys, ["analyze", str(FOLDER / "studies" / f"{name}.prepost"), "--json"])
    assert_as_released(name, output)
    told = " ".join(note for note in output["notes"] if re.search("now differs? from", note))
    reasons = [each["study_says"] for each in CORRECTIONS if name in each["now"]]
    assert bool(told) == bool(reasons)
    assert all(reason in told for reason in reasons)
