"""The prose says what was done, and nothing else."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.filters import Exclusion
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.report.exports import export
from reports import VISITS, block_of, doses, pain, shown, words_of
from support import DROPOUT, findings_of, pdf_pages, random_trial, settings_for


def report(frame=None, plan=None, outcome=None, **roles):
    content = DROPOUT if frame is None else frame.to_csv(index=False)
    return findings_of(content, settings_for(Outcome("pre", "post", **outcome or {}), plan, **roles))


def test_a_factor_that_was_dropped_is_not_claimed():
    frame = random_trial(1).assign(age=np.arange(50) % 17, ward=lambda each: each.arm.str[0])
    findings = report(frame, covariates=("age",), factors=("ward",))
    assert "adjusted for baseline and age." in words_of(findings, "summary")
    assert "also included age as a covariate." in words_of(findings, "manuscript")
    assert "as a factor" not in words_of(findings, "manuscript")


def test_an_unadjusted_result_is_not_called_adjusted():
    text = words_of(report(plan=Plan(primary="anova-post"), covariates=("age",)), "summary", "results", "manuscript")
    assert not re.search(r"djusted (for baseline|difference)|adjustment for the|also included", text)


def test_a_method_that_was_unavailable_is_not_described():
    findings = report(random_trial(1).assign(pre=5.0))
    text = words_of(findings, "manuscript")
    assert "The primary analysis (analysis of covariance) could not be performed." in text
    assert not any(words in text for words in ("standard errors", "were compared using", "analysis included"))


def test_imputation_is_described_only_if_it_ran_and_then_in_full():
    assert "imput" not in words_of(report(random_trial(1), Plan(missing="impute")), "summary", "manuscript")
    findings = report(plan=Plan(missing="impute"), covariates=("age",), factors=("site",))
    text, data = words_of(findings, "manuscript"), pd.read_csv(DROPOUT)
    assert "regression on the baseline value, age and site, separately in each arm" in text
    assert f"Of those analysed, {data.pre.isna().sum()} had no baseline value" in text
    pooling = findings.analyses[0].primary.pooling
    assert f"The fraction of missing information was {100 * pooling.missing_information:.0f}%" in text
    assert f"sets of imputations) was {pooling.estimate_error:.3f}" in words_of(findings)


@pytest.mark.parametrize(("missing", "words"), [("jump", "(jump to reference)"), ("as-control", "(copy reference)")])
def test_reference_based_imputation_over_visits(missing, words):
    text = words_of(pain(Plan(methods=("ancova1",), missing=missing, imputations=20)), "manuscript")
    assert words in text
    assert "on the baseline value and earlier follow-up values" in text


def test_a_fallback_is_told():
    frame = pd.read_csv(VISITS)
    frame.loc[frame.index[frame.arm == "Exercise"][4:], "pain_6w"] = np.nan
    text = words_of(pain(Plan(methods=("mmrm",)), frame.to_csv(index=False)), "manuscript")
    assert "common to all arms, because the data did not support one for each arm" in text


def test_small_sample_degrees_of_freedom_are_told_only_when_used():
    assert "Bell-McCaffrey" in words_of(report(random_trial(1)), "manuscript")
    assert "McCaffrey" not in words_of(report(random_trial(1, 60, 60)), "manuscript")


def test_never_all_participants_when_the_file_had_more():
    text = words_of(report(doses(3), treatments=("5 mg",)), "manuscript")
    assert "comprised 36 participants, of whom 24 were in the arms compared" in text


def test_exclusions_are_counted_and_the_result_for_everyone_stands_beside():
    frame = random_trial(1).assign(id=[f"NHS{number}" for number in range(50)])
    exclusions = Exclusion("Took no tablets", "NHS30"), Exclusion("Took no tablets", "NHS31")
    findings = report(frame, id="id", exclusions=exclusions)
    text, whole = words_of(findings), report(frame).analyses[0].primary
    assert "We excluded 2 participants (both in the drug arm)." in text
    assert "The recorded reason for exclusion was “took no tablets”." in text
    assert "not by intention to treat" in text
    assert f"put back (50 analysed in all), the outcome at follow-up was {shown(-whole.estimate)} lower" in words_of(
        findings, "summary"
    )
    assert block_of(findings, "flow").rows_of_arms[0][1][:2] == ["Drug: 30", "Excluded: 2\n(took no tablets)"]
    assert "NHS" not in text


def test_a_ratio_of_changes_is_no_ratio_of_means():
    text = words_of(report(plan=Plan(primary="rm"), outcome={"scale": "ratio"}), "summary", "results", "manuscript")
    assert "The relative change from baseline in the outcome was" in text
    assert "geometric means" not in text


def test_a_delta_on_the_ratio_scale_is_a_ratio():
    findings = report(plan=Plan(missing="impute"), outcome={"scale": "ratio", "delta": np.log(1.2)})
    assert "shifted by a ratio of 1.2" in words_of(findings, "manuscript")


def test_a_margin_has_its_level_and_its_caveat_beside_it():
    margin = {"margin": 6, "better": "lower"}
    assert "one-sided test at the 5% level" in words_of(report(plan=Plan(level=0.9), outcome=margin), "summary")
    text = words_of(report(plan=Plan(missing="as-control"), outcome=margin), "summary")
    assert re.search(r"Non-inferiority cannot be concluded, although [^C]*\)\. Imputation as if control pulls", text)
    assert "was shown" not in text


def test_holms_verdict_overrules_the_interval():
    frame = random_trial(1)
    limit = report(frame).analyses[0].primary.ci_low
    narrowly = Outcome("pre", "post", better="higher", margin=-limit + 0.05)
    settings = replace(settings_for(plan=Plan(holm=True)), outcomes=(narrowly, replace(narrowly, margin=0.1)))
    text = words_of(findings_of(frame.to_csv(index=False), settings), "summary")
    assert "Non-inferiority was not shown after Holm's adjustment" in text
    assert "Without that adjustment, the 95% interval rules out the possibility that Drug is worse" in text


def test_both_arms_have_a_tipping_point_for_each_conclusion():
    findings = report(plan=Plan(sensitivity=True), outcome={"margin": 6, "hypothesis": "equivalence"})
    rows = block_of(findings, "Tipping points").texts()[1:]
    conclusions = "Both margins", "Lower margin", "Upper margin", "No effect"
    assert [(row[0], row[2]) for row in rows] == [(each, arm) for each in conclusions for arm in ("Drug", "Placebo")]


def test_a_yes_no_outcome_is_a_difference_in_proportions():
    frame = random_trial(1, 100, 100).assign(post=[1] * 10 + [0] * 90 + [1] * 2 + [0] * 98)
    findings = report(frame, Plan(primary="anova-post"))
    text = words_of(findings)
    assert "The proportion with a value of 1 for the outcome at follow-up was 8.0 percentage points lower" in text
    assert block_of(findings, "Outcome by arm").texts()[2][1:5] == ["100", "10 (10%)", "100", "2 (2%)"]
    assert not any(words in text for words in ("typing error", "Outlying", "SDs from"))


def test_each_visit_of_a_long_file_names_its_result():
    wide = random_trial(1).assign(id=range(50), late=lambda each: each.post + np.arange(50) % 7)
    long = wide.rename(columns={"pre": 0, "post": 4, "late": 12}).melt(
        ["id", "arm"], var_name="week", value_name="score"
    )
    outcomes = Outcome("0", "4", "score"), Outcome("0", "12", "score")
    text = words_of(
        findings_of(long.to_csv(index=False), replace(settings_for(id="id", time="week"), outcomes=outcomes))
    )
    assert all(f"Score at week {week} was" in text for week in (4, 12))


def test_no_id_flag_or_user_stands_outside_the_command_line(tmp_path):
    frame = pd.read_csv(DROPOUT)
    frame.loc[:2, "age"] = 999
    plan = Plan(methods=("all",), sensitivity=True)
    findings = report(frame, plan, covariates=("age",), arm_names=(("Drug", "Metformin"),))
    export(findings, "pdf", tmp_path / "report.pdf")
    text, _, command_line = " ".join(pdf_pages(tmp_path / "report.pdf")).partition("Command line")
    assert "--methods all" in command_line
    assert not re.search(rf"\b({'|'.join(METHODS.keys() - {'mixed'})}|as-control|hc2)\b|--[a-z]|[Tt]he user", text)


def test_an_arm_that_never_came_is_not_said_to_be_imputed():
    frame = doses(3)
    frame.loc[frame.arm == "10 mg", "post"] = np.nan
    findings = report(frame, Plan(missing="impute"), {"margin": 5, "better": "lower"}, all_arms=True)
    text = words_of(findings, "manuscript")
    assert "The margin could not be tested for 10 mg versus placebo." in text
    assert not any(words in text for words in ("imputed data sets", "missing information", "Nobody in"))
