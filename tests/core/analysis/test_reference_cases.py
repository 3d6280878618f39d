"""Small arms, contrasts, visits, clusters and the traps, through the command line, against R's answers."""

import json
from functools import reduce

import pytest

from prepost_gui.cli import main
from support import REFERENCE, command_line_of

CASES = json.loads((REFERENCE / "designs.json").read_text(encoding="utf-8"))
IDENTITY = ("method", "variance", "covariance", "treatment", "visit", "test")


def printed(case, capsys):
    assert main(command_line_of(case)) == 0
    return json.loads(capsys.readouterr().out)


def matching(rows, wanted):
    (row,) = (row for row in rows if all(row.get(key) == wanted.get(key) for key in IDENTITY))
    return row


def assert_row(rows, wanted):
    """`wanted` is known by its texts. Its figures have nine digits."""
    texts = {key: value for key, value in wanted.items() if isinstance(value, str)}
    (row,) = (row for row in rows if texts.items() <= row.items())
    for field in wanted.keys() - texts.keys():
        precision = 1e-4 if field.endswith("_adjusted") else 1e-7  # R's qtukey gives four decimals
        assert row[field] == pytest.approx(wanted[field], rel=precision, abs=0), (wanted, field)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_against_r(case, capsys):
    output = printed(case, capsys)
    for wanted in case.get("comparisons", []):
        row, se = matching(output["comparisons"], wanted), wanted["se"]
        precision = 1e-5 if wanted["covariance"] or wanted["method"] == "mixed" else 1e-7
        allowed = dict.fromkeys(("estimate", "se", "ci_low", "ci_high"), precision * se)
        allowed |= {"df": 10 * precision * wanted["df"], "p": 1000 * precision * wanted["p"]}
        allowed |= {"n_control": 0, "n_treatment": 0, "p_adjusted": 5e-4, "ci_low_adjusted": 0.01 * se}
        for field in allowed.keys() & wanted.keys():
            assert row[field] == pytest.approx(wanted[field], abs=allowed[field]), (wanted, field)
    for wanted in case.get("overall", []):
        precision = 0.01 if wanted["covariance"] else 1e-5
        assert matching(output["overall"], wanted)["p"] == pytest.approx(wanted["p"], rel=precision, abs=0)
    for key, rows in case.get("rows", {}).items():
        for wanted in rows:
            assert_row(output[key], wanted)
    for path, (value, error) in case.get("near", {}).items():
        assert float(reduce(dict.get, path.split("."), output)) == pytest.approx(value, abs=error)
