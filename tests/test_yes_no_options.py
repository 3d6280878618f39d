"""Events, responder rules and each outcome's own method, on the command line, in Python and in a study."""

import json

import numpy as np
import pandas as pd
import pytest

from prepost_core import analyze
from prepost_core.analysis.findings import analyse_table
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.study.differences import differences
from prepost_gui.cli import main
from support import pdf_pages, random_trial, saved, settings_for, table_of

ARMS = ["--arm=arm", "--control=Placebo"]
MIXED = [
    *("--baseline=pre", "--followup=post", "--event=", "--responder=", "--outcome-method=rank-post"),
    *("--baseline=pre", "--followup=post", "--event=", "--responder", "rise", "12", "--outcome-method="),
    *("--baseline=", "--followup=healed", "--event=Yes", "--responder=", "--outcome-method=proportions"),
]


@pytest.fixture
def frame():
    trial = random_trial(3, 40, 40)
    return trial.assign(healed=np.where(trial.post > 93, "Yes", "No"), z=(trial.post - 100) / 5, unused=7)


def gap(frame, events):
    risks = events.groupby(frame.arm).mean()
    return pytest.approx(risks["Drug"] - risks["Placebo"])


def printed(capsys, *words):
    assert main(["analyze", *map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_a_threshold_may_be_negative(frame, tmp_path, capsys):
    options = "--followup=z", "--baseline=", "--responder", "at-most", "-2", "--methods=proportions"
    assert printed(capsys, saved(frame, tmp_path), *ARMS, *options)["primary"]["estimate"] == gap(frame, frame.z <= -2)


def test_two_rules_on_one_pair_of_columns_make_two_outcomes(frame, tmp_path, capsys):
    options = "--baseline=pre", "--followup=post", "--responder=", "--responder", "rise-percent", "15%"
    found = printed(capsys, saved(frame, tmp_path), *ARMS, *options, "--methods=ancova1,proportions")
    assert found["primary"]["method"] == "ancova1"
    assert found["secondary_outcomes"][0]["primary"]["estimate"] == gap(frame, frame.post >= 1.15 * frame.pre)


def test_an_empty_value_leaves_an_outcome_without_a_margin_or_a_direction(frame, tmp_path, capsys):
    margins = "--margin=", "--margin=", "--margin=0.1", "--better=lower", "--better=", "--better=higher"
    others = "--scale=ratio", "--scale=", "--scale=", "--delta=", "--hypothesis="
    first = printed(capsys, saved(frame, tmp_path), *ARMS, *MIXED, *margins, *others)
    outcomes = [first, *first["secondary_outcomes"]]
    assert [each["margin"]["bounds"] if "margin" in each else None for each in outcomes] == [None, None, [-0.1]]
    assert [each["scale"] for each in outcomes] == ["ratio", "difference", "difference"]


def test_a_mixed_study_is_saved_with_only_its_columns_and_reopens_unchanged(frame, tmp_path, capsys):
    study, pdf = tmp_path / "t.prepost", tmp_path / "t.pdf"
    first = printed(capsys, saved(frame, tmp_path), *ARMS, *MIXED, "--save", study, "--only-used-columns")
    outcomes = [first, *first["secondary_outcomes"]]
    assert [each["primary"]["method"] for each in outcomes] == ["rank-post", "logistic", "proportions"]
    assert outcomes[2]["primary"]["estimate"] == gap(frame, frame.healed == "Yes")
    assert printed(capsys, study, "--pdf", pdf) == first
    text = " ".join(pdf_pages(pdf))
    for words in ("response: a rise of at least 12", "yes/no (event: “Yes”)", "comparison of proportions (primary)"):
        assert words in text
    flags = "--followuppost--event=--responder=--outcome-methodrank-post"
    assert flags in text.replace(" ", "")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--outcome-method=wilcoxon"], "rank-change"),
        (["--outcome-method=win", "--outcome-method=win"], "Give --outcome-method once"),
        (["--margin=wide"], "invalid float value: 'wide'"),
        (["--margin=2", "--better="], "needs a direction"),
        (["--responder", "drop", "2"], "fall-percent"),
        (["--responder", "fall"], "its name and a number"),
        (["--responder", "fall", "30%"], "takes the rule fall-percent"),
        (["--responder", "fall", "-2"], "without a sign"),
        (["--responder", "fall", "nan"], "must be a number"),
        (["--responder", "fall", "2", "--event=1"], "not both"),
    ],
)
def test_a_slip_in_an_option_is_refused(frame, tmp_path, capsys, options, words):
    assert main(["analyze", str(saved(frame, tmp_path)), *ARMS, "--baseline=pre", "--followup=post", *options]) == 2
    assert words in capsys.readouterr().err


def in_python(frame, **options):
    return analyze(frame, arm="arm", control="Placebo", methods="proportions", **options).primary.estimate


@pytest.mark.parametrize("event", [True, 1, 1.0, np.True_, "1"])
@pytest.mark.parametrize("kind", [bool, int, float, "boolean", "category"])
def test_python_takes_true_or_one_for_either_kind_of_column(frame, kind, event):
    healed = frame.healed == "Yes"
    frame = frame.assign(healed=healed.astype(kind))
    assert in_python(frame, followup="healed", event=event) == gap(frame, healed)
    assert in_python(frame, followup="healed", event=False) == gap(frame, ~healed)


@pytest.mark.parametrize("rule", [("rise", 12), ["rise", 12.0], {"rise": 12}, "rise 12"])
def test_python_takes_a_rule_in_several_forms(frame, rule):
    found = in_python(frame, baseline="pre", followup="post", responder=rule)
    assert found == gap(frame, frame.post - frame.pre >= 12)


def test_pythons_frame_has_the_events_and_an_interaction_has_no_number_needed_to_treat():
    cured = {"A": 10, "B": 20, "C": 20, "D": 35}
    frame = pd.DataFrame([(arm, int(i < n)) for arm, n in cured.items() for i in range(50)], columns=["arm", "cured"])
    pools = {"X": ["B", "D"], "No X": ["A", "C"], "Y": ["C", "D"], "No Y": ["A", "B"]}
    options = {"pool": pools, "contrast": [("X", "No X"), ("Y", "No Y")], "methods": "logistic"}
    rows = analyze(frame, arm="arm", control="A", followup="cured", event=1, **options).to_frame().query("primary")
    assert rows.estimate.tolist() == pytest.approx([0.25, 0.25, 0.1])
    assert rows.nnt.tolist() == pytest.approx([4, 4, np.nan], nan_ok=True)
    assert rows[["events_control", "events_treatment"]].iloc[0].tolist() == [30, 55]


def test_other_draws_are_judged_on_each_measures_own_scale(frame):
    table = table_of(frame.assign(post=frame.post.mask(pd.Series(range(80)) % 6 == 0)).to_csv(index=False))
    outcome = Outcome("pre", "post", responder=Responder("rise", 12))
    plans = [Plan(missing="impute", seed=seed) for seed in (1, 2)]
    old, new = (findings_json(analyse_table(table, settings_for(outcome, plan))) for plan in plans)
    assert {each.by_chance for each in differences(old, new, plans[0])} == {True}
    odds = next(row for row in old["comparisons"] if row["measure"] == "odds-ratio")
    odds["estimate"] *= 2
    beyond = [each.name for each in differences(old, new, plans[0]) if not each.by_chance]
    assert beyond == ["Logistic regression's estimate of the odds ratio"]
