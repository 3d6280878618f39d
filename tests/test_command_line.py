import json
import os
import shutil
import subprocess
import sys

import pytest

import prepost_resources
from prepost_core.engines import sandwich
from prepost_core.self_check import installation_checks
from prepost_gui.cli import main
from support import CASES, COLUMNS, DROPOUT, REFERENCE, pdf_pages

CROSSOVER = ["--within-person", "--effect=5", "--sd-difference=15"]
DESIGN = ["--effect=3", "--sd-baseline=14", "--sd-followup=15", "--correlation=0.9"]


@pytest.fixture
def prepost(capsys):
    def call(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        printed = capsys.readouterr()
        if status == 2:
            assert (printed.out, printed.err.count("\n")) == ("", 1)
            return printed.err
        return json.loads(printed.out) if "--json" in arguments else printed.out

    return call


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_cases(prepost, case):
    options = [
        f"--{name}={each}"
        for name, value in case["options"].items()
        for each in (value if isinstance(value, list) else [value])
    ]
    arguments = [
        "analyze",
        REFERENCE / case["file"],
        "--json",
        "--methods=all",
        "--variance=all",
        "--covariance=all",
        "--df=residual",
        *options,
    ]
    if case.get("refused"):
        message = prepost(*arguments, status=2)
        assert all(words in message for words in case["mentions"])
        return
    output = prepost(*arguments)
    assert all(words in " ".join(output["notes"]) for words in case.get("mentions", []))
    rows = {(row["method"], row["variance"], row["covariance"]): row for row in output["results"]}
    for expected in case["results"]:
        row, se = rows[expected["method"], expected["variance"], expected["covariance"]], expected["se"]
        precision = 1e-5 if expected["covariance"] else 1e-7
        allowed = {"n_control": 0, "n_treatment": 0, "estimate": precision * se, "se": 0.05 * se}
        if expected["variance"] != "bootstrap":
            allowed |= dict.fromkeys(("se", "ci_low", "ci_high"), precision * se)
            allowed |= {"df": 10 * precision * expected["df"], "p": 1000 * precision * expected["p"]}
        for field, error in allowed.items():
            assert abs(row[field] - expected[field]) <= error, (expected, field)


def test_readable_tables_and_unavailable_rows(prepost):
    assert "Kenward-Roger, by-arm" in prepost("analyze", DROPOUT, *COLUMNS)
    (row,) = prepost("analyze", DROPOUT, *COLUMNS, "--methods=ancova1", "--missing=weight", "--variance=ols", "--json")[
        "results"
    ]
    assert (row["estimate"], row["p"], "weights" in row["unavailable"]) == (None, None, True)


def test_several_outcomes(prepost):
    output = prepost(
        "analyze", DROPOUT, *COLUMNS, "--followup=age", "--label=Weight", "--label=Age", "--holm", "--json"
    )
    assert [output["outcome"], output["secondary_outcomes"][0]["outcome"]] == ["Weight", "Age"]
    assert output["holm_p"] >= output["primary"]["p"]


def test_a_study_gives_the_same_output_on_another_pc_with_no_display(prepost, tmp_path):
    source = shutil.copy(DROPOUT, tmp_path / "данные.csv")
    first = prepost(
        "analyze", source, *COLUMNS, "--missing=impute", "--label=Вес", "--save", tmp_path / "s.prepost", "--json"
    )
    source.unlink()
    env = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "QT_QPA_PLATFORM")} | {
        "LC_ALL": "de_DE.ISO-8859-1",
        "PYTHONUTF8": "0",
    }
    outputs = [
        f"--{kind}={tmp_path / name}"
        for kind, name in (("pdf", "a.pdf"), ("docx", "a.docx"), ("xlsx", "a.xlsx"), ("r-script", "a.R"))
    ]
    command = [sys.executable, "-m", "prepost_gui.cli", "analyze", tmp_path / "s.prepost", "--json", *outputs]
    assert json.loads(subprocess.run(command, env=env, capture_output=True, check=True).stdout) == first
    assert "Вес at follow-up" in pdf_pages(tmp_path / "a.pdf")[0]
    assert len(list(tmp_path.iterdir())) == 6
    assert "brings its own settings" in prepost("analyze", tmp_path / "s.prepost", "--level=0.9", status=2)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "command"),
        (["analyze", DROPOUT], "--arm, --control, --baseline and --followup"),
        (["analyze", "absent.csv", *COLUMNS], "“absent.csv”"),
        (["analyze", DROPOUT, *COLUMNS, "--arm=nope"], "no column “nope”"),
        (["analyze", DROPOUT, *COLUMNS, "--level=high"], "--level"),
        (["analyze", DROPOUT, *COLUMNS, "--time=site"], "needs --value"),
        (["analyze", DROPOUT, *COLUMNS, "--encoding=klingon"], "not a known encoding"),
        (["analyze", DROPOUT, *COLUMNS, "--pdf", DROPOUT], "holds your data"),
        (["analyze", DROPOUT, *COLUMNS, "--save", DROPOUT], "holds your data"),
        (["plan", *DESIGN, "--power=80"], "such as 0.8"),
        (["simulate", *DESIGN], "--n"),
        (["plan", *DESIGN[1:]], "Give --effect"),
        (["plan", "--effect=3", "--correlation=0.5"], "Give --sd-baseline and --sd-followup or, for a yes/no"),
        (["plan", *DESIGN, "--primary=logistic"], "does not suit an outcome that is a number"),
        (["plan", "--proportions=0.3,0.5", "--correlation=0.5"], "Leave out --correlation"),
        (["plan", "--proportions=0.3,0.5", "--population=homogeneous"], "Leave out --population"),
        (["plan", *DESIGN, "--people=20"], "add --within-person"),
        (["plan", *CROSSOVER[:2]], "Give either --sd-difference, or both"),
        (["plan", *CROSSOVER, "--sd-followup=15"], "Give either --sd-difference, or both"),
        (["plan", *CROSSOVER, "--correlation=0.5"], "give --within-correlation"),
        (["plan", *CROSSOVER, "--n=20"], "as --people"),
        (["plan", *CROSSOVER, "--icc=0.05"], "cannot be planned with clusters"),
        (["plan", "--within-person", "--proportions=0.3,0.5"], "yes/no outcome"),
        (["simulate", "--within-person"], "draws no crossover"),
        (["plan", *DESIGN, "--icc=0.05"], "both --cluster-size and --icc"),
        (["plan", *DESIGN, "--hypothesis=equivalence"], "Give --margin"),
    ],
)
def test_bad_input_gives_one_message(prepost, arguments, words):
    assert words in prepost(*arguments, status=2)


def test_plan_and_simulate_clusters_arms_and_a_margin(prepost):
    design = [*DESIGN[1:], "--arms=3", "--cluster-size=10", "--icc=0.05", "--margin=4", "--better=lower"]
    output = prepost("plan", *design, "--json")
    row = output["results"][0]
    assert row["n_control"] == 10 * row["clusters_control"] == row["n_total"] / 3
    assert "optimistic" in output["notes"][0]
    options = [f"--n={row['n_control']}", "--methods=ancova1", "--trials=400", "--json"]
    (found,) = prepost("simulate", *design, *options)["results"]
    assert found["power"] == pytest.approx(row["power"], abs=3 * found["power_mcse"])
    assert found["any_power"] > found["power"]


def test_plan_for_two_proportions(prepost):
    rows = prepost("plan", "--proportions=0.5,0.75", "--power=0.9", "--json")["results"]
    # R's help for power.prop.test gives 76.7 for these.
    assert [(row["method"], row["n_control"]) for row in rows] == [("logistic", 77), ("proportions", 77)]
    options = ["--proportions=0.8", "--margin=0.1", "--better=higher", "--arms=3", "--primary=proportions"]
    text = " ".join(prepost("plan", *options).split())
    for words in ("margin of 10 percentage points", "Bonferroni's adjustment for 2", "score test", "80% of each"):
        assert words in text


def test_plan_a_crossover_and_a_paired_trial(prepost):
    # R's power.t.test gives 36.3 in each sequence, 72.6 pairs, and 142.2 in each of two arms.
    output = prepost("plan", *CROSSOVER, "--json")
    assert [(row["method"], row["n_per_sequence"]) for row in output["results"]] == [
        ("ancova1", 37),
        ("anova-post", 37),
    ]
    assert output["n_parallel"] is None
    paired = ["--within-person", "--no-periods", "--effect=5", "--sd-followup=15", "--within-correlation=0.5"]
    output = prepost("plan", *paired, "--json")
    assert (output["results"][1]["n_total"], output["sd_difference"], output["n_parallel"]) == (73, 15, 286)
    text = " ".join(prepost("plan", *paired, "--people=16", "--dropout=0.25", "--primary=anova-post").split())
    assert "16 participants give 18.4% power to detect a difference of 5, allowing for 25%" in text


def test_full_coverage_in_a_few_trials_is_not_called_off(prepost):
    text = prepost("simulate", *DESIGN, "--n=20", "--methods=ancova1", "--trials=5")
    assert "100.0" in text
    assert "clearly off" not in text


def test_plan_and_simulate(prepost):
    planned = {row["method"]: row for row in prepost("plan", *DESIGN, "--json")["results"]}
    assert planned["ancova1"] == {
        "method": "ancova1",
        "n_control": 77,
        "n_treatment": 77,
        "power": pytest.approx(0.8, abs=0.005),
    }
    (row,) = prepost("simulate", *DESIGN, "--n=77,77", "--methods=ancova1", "--json")["results"]
    assert (row["variance"], row["covariance"]) == ("hc2", None)
    expected = {"bias": 0, "sd": 1.057, "mean_se": 1.057, "coverage": 0.95, "power": 0.8}
    assert {key: row[key] for key in expected} == pytest.approx(expected, abs=0.03)


def test_the_self_check_fails_if_an_estimator_is_slightly_wrong(prepost, qapp, monkeypatch, tmp_path):
    right = sandwich.effect_covariance
    monkeypatch.setattr(
        sandwich, "effect_covariance", lambda model, name: right(model, name) * (1.0001 if name == "hc3" else 1)
    )
    assert "hc3: se is" in prepost("self-check", "--pdf", tmp_path / "c.pdf", status=1)
    assert "checks FAILED" in pdf_pages(tmp_path / "c.pdf")[0]


def test_the_self_check_fails_if_a_sample_is_missing(monkeypatch, tmp_path):
    shutil.copytree(prepost_resources.SELF_CHECK, tmp_path / "copy")
    (tmp_path / "copy" / "small.ods").unlink()
    monkeypatch.setattr(prepost_resources, "SELF_CHECK", tmp_path / "copy")
    assert [each.name for each in installation_checks.run_checks() if not each.passed] == ["Spreadsheet files"]


def test_table_1_columns_and_single_figures(tmp_path, capsys):
    flags = ["--table1", "site", "--table1-factor", "age", f"--figures={tmp_path / 'figures'}", "--figure-width=column"]
    assert main(["analyze", str(DROPOUT), *COLUMNS, "--methods=ancova1", *flags]) == 0
    printed = capsys.readouterr().out
    assert ("Site, n (%)" in printed, "Age, mean (SD)" in printed) == (True, False)
    assert "Participants in the data set: 130" in pdf_pages(tmp_path / "figures" / "figure-1-flow.pdf")[0]
    assert (tmp_path / "figures" / "figure-A1-forest.png").read_bytes().startswith(b"\x89PNG")
