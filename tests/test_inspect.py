import json

from prepost_gui.cli import main
from support import MESSY, REFERENCE

SYNTHETIC = REFERENCE / "synthetic"


def inspected(capsys, path, *options):
    assert main(["inspect", str(path), *options]) == 0
    printed = capsys.readouterr().out
    return json.loads(printed) if "--json" in options else printed


def test_it_prints_what_the_window_would_offer(capsys):
    assert inspected(capsys, SYNTHETIC / "clusters.csv", "--json") | {"arms": None} == {
        "arm": "arm",
        "control": "Usual care",
        "id": None,
        "time": None,
        "cluster": "clinic",
        "measures": [{"value": None, "baseline": "sbp_0", "visits": ["sbp_12m"]}],
        "arms": None,
        "parameter": None,
        "in_doubt": True,
    }


def test_a_long_file_and_the_reading_options(capsys, tmp_path):
    path = tmp_path / "trial.txt"
    path.write_text((MESSY / "long-absent-rows.csv").read_text().replace(",", "!").replace("Placebo", "B"))
    found = inspected(capsys, path, "--separator", "!", "--json")
    assert (found["id"], found["time"], found["control"], found["arms"]) == ("id", "visit", None, {"B": 12, "Drug": 12})
    assert found["measures"] == [{"value": "weight", "baseline": "pre", "visits": ["post"]}]


def test_without_json_it_is_for_reading(capsys):
    printed = inspected(capsys, SYNTHETIC / "arms-and-visits.csv")
    assert "arms-and-visits.csv: 132 people, 8 columns" in printed
    assert "Control     Usual care" in printed
    assert "pain: baseline pain_0, then pain_6w, pain_3m, pain_6m" in printed


def test_a_file_that_cannot_be_read_is_refused(capsys):
    assert main(["inspect", str(MESSY / "cut-short.xlsx")]) == 2
    assert "cut-short.xlsx" in capsys.readouterr().err
