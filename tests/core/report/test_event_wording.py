"""What the report says of yes/no outcomes. The figures are R's, from tests/reference/designs.json, or counted here."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prepost_core.analysis.json_output import findings_json
from prepost_core.model.measures.number_needed import number_needed
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.numerals import number
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.report.formatting import percentage
from reports import EIGHT, block_of, tables_of, words_of
from support import findings_of, settings_for

PAIN = Outcome("Pain_baseline", "Pain_12wk", label="Pain", unit="cm", better="lower")
RELIEF = replace(PAIN, label="Pain relief", responder=Responder("fall", 2.0))
WORK = Outcome(None, "Back at work", event="Yes")


def eight(*outcomes, plan=None, **roles):
    settings = settings_for(plan=plan, arm="Group", control="Control", **roles)
    return findings_of(EIGHT, replace(settings, outcomes=outcomes))


@pytest.mark.parametrize(("difference", "needed"), [(0.3 - 0.1, 5), (0.19, 6), (-0.25, -4), (0.0, None), (1e-17, None)])
def test_the_number_needed_to_treat_is_rounded_up(difference, needed):
    assert number_needed(difference) == needed


def test_a_responder_has_its_events_every_measure_and_its_number_beside_it():
    findings = eight(RELIEF, PAIN, covariates=("Age",))
    text = words_of(findings, "summary")
    assert (
        "For pain relief at 12 weeks (a fall of at least 2 cm from baseline), the proportion of responders was 36.1 "
        "percentage points higher with Manual therapy than with Control (95% CI 12.3 to 59.8 higher; p = 0.004)"
    ) in text
    assert "A response occurred in 16 of 28 people (57%) with Manual therapy and 7 of 31 (23%) with Control." in text
    assert "risk ratio was 2.62 (95% CI 1.23 to 5.58). The adjusted odds ratio was 5.86 (95% CI 1.69 to 20.28)" in text
    assert "The number needed to treat for benefit was 3 (95% CI 2 to 9)." in text
    assert "risk difference favours Manual therapy (more responders are better)" in text
    assert "loses information" in text
    assert "of pain on its continuous scale (59 people). Pain at 12 weeks was" in text
    primary = findings_json(findings)["primary"]
    assert (primary["nnt"], primary["nnt_at_low"], primary["nnt_at_high"]) == (3, 9, 2)


def test_a_rule_against_the_better_direction_counts_those_who_did_badly():
    text = words_of(eight(replace(RELIEF, better="higher")), "summary")
    assert "The number needed to treat for harm was 3 (95% CI" in text
    assert "responders are the people who did badly" in text


def test_an_interval_that_holds_zero_runs_through_infinity():
    findings = eight(replace(WORK, better="higher"), plan=Plan(missing="no-event"), factors=("Sex",))
    text = words_of(findings, "summary")
    assert "was NNTH 65 (95% CI NNTB 5 to ∞ to NNTH 4). NNTB is the number needed to treat for benefit" in text
    assert "counted as no event for 5 people (1 in “Control” and 4 in “Manual therapy”)" in text
    assert tables_of(findings, "results")[0].texts()[1][1:5] == ["32", "16 (50%)", "32", "16 (50%)"]


def test_no_events_in_an_arm_give_a_difference_and_no_ratio():
    findings = eight(Outcome(None, "Soreness", event="Yes"), plan=Plan(("proportions",)))
    rows = {row[0]: row[1:] for row in block_of(findings, "Soreness: measures of effect").texts()}
    assert rows["Events / participants"][0] == "5/32 vs 0/32"
    assert rows["Risk difference (percentage points)"] == ["15.6 (3.9 to 31.9) [a]", "0.021"]
    assert rows["Number needed to treat"][0] == "7 (4 to 26)"
    assert rows["Risk ratio"][0] == "– [b]"
    assert (rows["Pearson's chi-square test"][1], rows["Fisher's exact test"][1]) == ("0.020", "0.053")


def test_the_figure_of_every_threshold_gives_each_arms_share():
    chart, frame = block_of(eight(RELIEF), "thresholds"), pd.read_csv(EIGHT)
    falls = (frame.Pain_baseline - frame.Pain_12wk).round(6)
    for layer, arm in zip(chart.layers[1:], ("Control", "Manual therapy"), strict=True):
        own = falls[frame.Group == arm].dropna()
        for amount in (-0.55, 1.05, 1.95, 3.05):
            assert np.interp(amount, layer.x, layer.y) == pytest.approx(100 * (own >= amount).mean())
    assert list(chart.layers[0].x) == [2, 2]


def test_one_table_2_gives_each_outcome_its_own_measure():
    crp = Outcome("CRP_baseline", "CRP_12wk", label="CRP", method="rank-post")
    (table,) = tables_of(eight(PAIN, crp, WORK), "results")
    headings, *rows = table.texts()
    effect = headings.index("Effect\n(95%\u00a0CI)")
    assert [(row[0], row[effect]) for row in rows if not row[1]] == [
        ("Pain (cm), mean (SD)", "Adjusted difference"),
        ("CRP, median (IQR)", "Shift"),
        ("Back at work, number (%)", "Risk difference,\npercentage points"),
    ]
    assert rows[-1][1:5] == ["31", "16 (52%)", "28", "16 (57%)"]
    assert table.rows[-1][effect].numbers[0] == pytest.approx(100 * (16 / 28 - 16 / 31))


def test_an_approach_that_does_not_apply_says_so():
    number, event = eight(PAIN, WORK, plan=Plan(missing="no-event")).analyses
    assert "does not apply to an outcome that is a number, so this one uses complete cases" in " ".join(number.notes)
    assert (number.primary.record.missing, event.primary.record.missing) == ("complete", "no-event")


def test_values_carried_forward_are_warned_of_with_the_observed_result_beside_them():
    visits = Outcome("ODI_baseline", "ODI_12wk", visits=("ODI_6wk", "ODI_12wk"))
    findings = eight(visits, plan=Plan(("anova-change",), missing="locf"))
    text = words_of(findings, "summary", "manuscript")
    assert "carried forward for 5 people (1 in “Control” and 4 in “Manual therapy”) at the primary visit" in text
    assert "analysis of covariance with no value carried forward (59 people)" in text
    assert findings.analyses[0].beside[0].analysis.primary.estimate == eight(visits).analyses[0].primary.estimate


def test_with_no_earlier_value_nothing_is_carried_forward():
    (analysis,) = eight(WORK, plan=Plan(missing="locf")).analyses
    assert analysis.primary.record.analysed == 59
    assert "Those who lack a value have no earlier one, so nothing could be carried forward." in analysis.notes


def test_a_half_rounds_up():
    assert (percentage(17, 40), number(2.25, 1), number(-0.5, 0), number(0.0, 1)) == ("43%", "2.3", "−1", "0.0")


def test_a_rating_is_not_taken_for_yes_and_no_with_slips():
    with pytest.raises(DataError, match=r"holds more than two values .* by a responder rule"):
        eight(Outcome(None, "Satisfaction", event="5"))
