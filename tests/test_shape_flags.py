"""Each awkward file gives its right numbers on the command line, with the flag that its message names."""

import json

import pytest

from answering import SHAPE_CASES, SHAPES, assert_right
from prepost_gui.cli import main

FLAGS = {
    "arm-first-row-by-site.xlsx": "--assume fill-down",
    "bp.csv": "--read-as systolic",
    "ids-restart.csv": "--assume ids-restart",
    "likert.csv": "--scores None=0 Mild=1 Moderate=2 Severe=3",
    "long-without-id.csv": "--assume consecutive-rows",
    "percent-hba1c.xlsx": "--read-as percent",
    "prism.xlsx": "--shape arm-columns",
    "sheet-per-visit.xlsx": "--shape join-sheets",
    "three-readings.csv": "--assume average",
    "transposed.csv": "--shape transposed",
}
CODES = {"castor-all-five.csv": range(-99, -94), "float32-code.dta": [999.9]}


@pytest.mark.parametrize("name", SHAPE_CASES)
def test_the_right_numbers_now_and_from_a_saved_study(name, capsys, tmp_path):
    options = SHAPE_CASES[name]["options"].items()
    words = ["analyze", str(SHAPES / name), "--json", "--methods=ancova1"]
    words += [f"--{option}={value[0] if isinstance(value, list) else value}" for option, value in options]
    if name in FLAGS:
        assert main(words) == 2
        assert FLAGS[name] in capsys.readouterr().err.replace('"', "")
    if name in CODES:
        assert main(words) == 0
        assert "--missing-code" in capsys.readouterr().out
    words += [*FLAGS.get(name, "").split(), *(f"--missing-code={code}" for code in CODES.get(name, ()))]
    study = str(tmp_path / "trial.prepost")
    outputs = []
    for command in ([*words, "--save", study, "--only-used-columns"], ["analyze", study, "--json"]):
        assert main(command) == 0
        outputs.append(json.loads(capsys.readouterr().out))
    assert_right(name, outputs[0]["primary"]["estimate"], outputs[0]["primary"]["se"])
    assert outputs[1] == outputs[0]
