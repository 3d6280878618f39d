import json

import pandas as pd
import pytest

from made_up_trials import PEOPLE, long, wide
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
        "people": len(pd.read_csv(SYNTHETIC / "clusters.csv")),
        "sheet": None,
        "within_person": False,
        "person": None,
        "period": None,
    }


def test_a_long_file_and_the_reading_options(capsys, tmp_path):
    path = tmp_path / "trial.txt"
    path.write_text((MESSY / "long-absent-rows.csv").read_text().replace(",", "!").replace("Placebo", "B"))
    found = inspected(capsys, path, "--separator", "!", "--json")
    assert (found["id"], found["time"], found["control"], found["arms"]) == ("id", "visit", None, {"B": 12, "Drug": 12})
    assert found["measures"] == [{"value": "weight", "baseline": "pre", "visits": ["post"]}]


def test_a_crossover_is_named_with_its_flags(capsys):
    found = inspected(capsys, SYNTHETIC / "crossover-two.csv", "--json")
    assert (found["within_person"], found["period"], found["person"], found["people"]) == (True, "period", "id", 22)
    assert found["id"] is None  # it is for a row for each visit
    assert "--within-person --id id --period period" in inspected(capsys, SYNTHETIC / "crossover-two.csv")


def test_a_crossover_with_a_row_for_each_person_is_described_as_it_stands_and_asked_about(capsys):
    path = SYNTHETIC / "crossover-two-wide.csv"
    assert main(["inspect", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["people"], "--shape treatment-columns" in printed.err) == (22, True)
    found = inspected(capsys, path, "--shape", "treatment-columns", "--json")
    assert (found["within_person"], found["arm"], found["period"], found["people"]) == (True, "treatment", "period", 22)


def test_without_json_it_is_for_reading(capsys):
    printed = inspected(capsys, SYNTHETIC / "arms-and-visits.csv")
    assert "arms-and-visits.csv: 132 people, 8 columns" in printed
    assert "Control     Usual care" in printed
    assert "pain: baseline pain_0, then pain_6w, pain_3m, pain_6m" in printed


def test_the_sheet_with_a_measure_is_used_and_named(capsys):
    found = inspected(capsys, REFERENCE / "offers" / "measure-on-a-smaller-sheet.xlsx", "--json")
    assert found["sheet"] == "Table 3"
    assert "VO2" in found["measures"][0]["baseline"].replace(" ", "")


def test_stacked_imputations_count_each_person_once(capsys):
    assert inspected(capsys, REFERENCE / "misreads" / "stacked-imputations.sav", "--json")["people"] == 40


def test_a_file_that_cannot_be_read_is_refused(capsys):
    assert main(["inspect", str(MESSY / "cut-short.xlsx")]) == 2
    assert "cut-short.xlsx" in capsys.readouterr().err


def test_the_sheet_is_named_if_there_are_several(capsys, tmp_path):
    path = tmp_path / "trial.xlsx"
    with pd.ExcelWriter(path, engine="xlsxwriter") as book:
        pd.DataFrame({"note": ["Read me"]}).to_excel(book, sheet_name="Notes", index=False)
        wide("pre|post").to_excel(book, sheet_name="Scores", index=False)
    assert "Sheet       “Scores”; choose another with --sheet: “Notes”" in inspected(capsys, path)
    assert inspected(capsys, path, "--json")["sheet"] == "Scores"


def by_arm(frame):
    return frame.sort_values("arm", kind="stable").reset_index(drop=True)


def first_only(frame, *columns):
    return frame.assign(
        **{name: frame[name].astype(object).mask(frame[name] == frame[name].shift()) for name in columns}
    )


def restarting(frame):
    return frame.assign(id=frame.groupby("arm").id.rank(method="dense").astype(int))


VISITS = ["pre", "week 4", "post"]
# Each file, its people, and the answer that the analysis asks for.
COUNTED = {
    "wide": (wide("pre|post"), PEOPLE, None),
    "never randomized": (wide("pre|post").assign(arm=lambda rows: rows.arm.mask(rows.id < 106)), PEOPLE - 5, None),
    "arm atop its block": (first_only(by_arm(wide("pre|post")), "arm"), PEOPLE, "fill-down"),
    "wide, ids restart": (restarting(wide("pre|post")), PEOPLE, "ids-restart"),
    "long": (long(VISITS), PEOPLE, None),
    "absent rows": (long(VISITS).drop(index=[1, 10, 31]), PEOPLE, None),
    "long, never randomized": (long(VISITS).assign(arm=lambda rows: rows.arm.mask(rows.id > 145)), PEOPLE - 3, None),
    "ids on first rows": (first_only(long(VISITS), "id"), PEOPLE, None),
    "long, arm atop its block": (first_only(by_arm(long(VISITS)), "arm"), PEOPLE, "fill-down"),
    "ids restart": (restarting(long(VISITS)), PEOPLE, "ids-restart"),
    "no ids": (long(VISITS).drop(columns="id", index=[4, 13]), PEOPLE, "consecutive-rows"),
    "no ids, by arm": (by_arm(long(["pre", "post"]).drop(columns="id", index=[1, 7])), PEOPLE, "consecutive-rows"),
}


@pytest.mark.parametrize("name", COUNTED)
def test_people_are_counted_as_the_analysis_counts_them(name, capsys, tmp_path):
    frame, expected, assumption = COUNTED[name]
    frame.to_csv(path := tmp_path / "trial.csv", index=False)
    found = inspected(capsys, path, "--json")
    flags = {"arm": found["arm"], "control": "Placebo", "id": found["id"], "time": found["time"], "assume": assumption}
    flags |= {"value": found["measures"][0]["value"], "baseline": "pre", "followup": "post", "methods": "crm"}
    assert main(["analyze", str(path), "--json", *(f"--{flag}={value}" for flag, value in flags.items() if value)]) == 0
    (result,) = json.loads(capsys.readouterr().out)["results"]
    assert found["arms"] == {"Placebo": result["n_control"], "Drug": result["n_treatment"]}
    assert found["people"] == expected


def test_people_with_no_arm_are_mentioned(capsys, tmp_path):
    COUNTED["never randomized"][0].to_csv(tmp_path / "trial.csv", index=False)
    assert "43 people (and 5 with no arm)" in inspected(capsys, tmp_path / "trial.csv")


def test_the_people_of_a_crossover_are_counted_once(capsys, tmp_path):
    first = long(["pre", "post"])
    second = first.assign(arm=first.arm.map({"Drug": "Placebo", "Placebo": "Drug"}), score=first.score + 1)
    pd.concat([first, second]).to_csv(tmp_path / "trial.csv", index=False)
    assert inspected(capsys, tmp_path / "trial.csv", "--json")["people"] == PEOPLE
