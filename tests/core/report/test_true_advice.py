"""Verdicts and advice must be true of this trial."""

import math

import numpy as np
import pandas as pd
import pytest

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import Note
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.settings import Settings
from reports import VISITS, pain, words_of
from support import DROPOUT, REFERENCE, findings_of, random_trial, run, settings_for


def test_the_results_for_everyone_take_holms_adjustment_among_themselves():
    outcomes = tuple(Outcome(f"{name}_0", f"{name}_1", margin=3.5, better="lower") for name in ("pain", "fatigue"))

    def analysed(*filters):
        settings = Settings(roles=settings_for(control="Standard", filters=filters).roles, outcomes=outcomes)
        return findings_of(REFERENCE / "misleading" / "holm-for-everyone.csv", settings.with_plan(holm=True))

    per_protocol, unfiltered = analysed(Filter("pp", ("Y",))), analysed()
    for own, whole in zip(per_protocol.analyses, unfiltered.analyses, strict=True):
        (found,), (expected,) = own.everyone.treatments, whole.treatments
        assert (found.margin, found.holm_p) == (expected.margin, expected.holm_p)
    assert "In that analysis, non-inferiority was not shown after Holm's adjustment" in words_of(
        per_protocol, "summary"
    )


def test_holm_says_so_when_it_has_nothing_to_adjust():
    assert any("Holm's adjustment was not applied" in note for note in pain(Plan(holm=True)).analyses[0].notes)


@pytest.mark.parametrize(("delta", "kind"), [(1.2, "warning"), (0.8, "warning"), (math.log(1.2), "model")])
def test_a_shift_on_the_ratio_scale_says_what_it_multiplies_by(delta, kind):
    analysis = run(scale="ratio", missing="impute", imputations=20, delta=delta)
    (note,) = (each for each in analysis.remarks if "multiplies" in each.text)
    assert f"by {math.exp(delta):.3g}." in note.text
    assert note.kind == kind
    assert (f"give --delta {math.log(delta):.4g}" in note.with_flags) == (kind == "warning")


def test_under_mmrm_the_summary_says_that_a_shift_is_not_in_the_finding():
    plan = Plan(primary="mmrm", methods=("mmrm", "ancova1"), missing="impute", imputations=20)
    findings = pain(plan, delta=5)
    assert findings.analyses[0].primary.effect == pain(plan).analyses[0].primary.effect
    summary = words_of(findings, "summary")
    assert "is not in the primary result. To test the finding with it, make a regression method primary." in summary
    assert "is not in the results of MMRM." in words_of(findings, "methods")
    assert "imputation with no shift" in summary
    assert "These rows are without the shift of +5" in words_of(findings)


@pytest.mark.parametrize(("missing", "concluded"), [("impute", True), ("as-control", False)])
def test_no_finding_is_said_to_hold_that_could_not_be_concluded(missing, concluded):
    outcome = Outcome("pre", "post", margin=4, better="lower")
    summary = words_of(findings_of(DROPOUT, settings_for(outcome, Plan(missing=missing, imputations=20))), "summary")
    assert ("Non-inferiority was shown" in summary) == concluded
    assert ("Non-inferiority holds" in summary) == concluded
    assert ("That does not alter the verdict" in summary) != concluded
    assert "though not in the primary analysis" not in summary


@pytest.mark.parametrize(("methods", "advised"), [("ancova1,crm", True), ("ancova1", False)])
def test_crm_is_pointed_to_only_when_it_is_shown(methods, advised):
    assert any("Compare it with the primary" in note for note in run(methods=methods).notes) == advised


@pytest.mark.parametrize(
    ("baseline", "change", "same_measure"),
    [
        ("Pre_BMI", "Total_weight_gain", False),
        ("HbA1c baseline", "Weight loss (kg)", False),
        ("age_0", "paindelta", False),
        ("sbp_pre", "dbp_change", False),
        ("weight_pre", "Total_weight_gain", True),
        ("Weight baseline", "wt_change_12w", True),
        ("Systolic blood pressure, baseline", "SBP change", True),
        ("bmi0", "bmichange", True),
        ("pain_pre", "change score", True),
        ("baseline", "pain_change", True),
        ("BASE", "CHG", True),
    ],
)
def test_a_follow_up_is_rebuilt_only_from_its_own_baseline(baseline, change, same_measure):
    frame = random_trial(1)
    frame = frame.assign(**{baseline: frame.pre, change: (frame.post - frame.pre) / 2})[["arm", baseline, change]]
    notes = " ".join(run(frame, baseline=baseline, followup=change).notes)
    assert ("--rebuild" in notes, "in another measure" in notes) == (same_measure, not same_measure)


@pytest.mark.parametrize("oddity", [None, 0, 999])
def test_the_ratio_scale_is_advised_only_for_true_skew_in_values_above_zero(oddity):
    frame = random_trial(1, 105, 15).assign(post=np.random.default_rng(1).lognormal(1, 1, 120))
    if oddity is not None:
        frame.loc[[3, 4], "post"] = oddity
    (note,) = (each for each in run(frame).notes if "skewed" in each)
    assert ("ratio scale" in note, "code for missing" in note) == (oddity is None, oddity == 999)


def test_percent_change_is_warned_of_even_with_no_result_at_the_primary_visit():
    frame = pd.read_csv(VISITS).assign(pain_6m=lambda each: 2 * each.pain_0)
    (analysis,) = pain(Plan(("anova-post", "percent-change")), frame.to_csv(index=False)).analyses
    assert analysis.results[-1].unavailable
    assert Note(METHODS["percent-change"].warning, "warning") in analysis.remarks
