"""Group by time, common effects and the tests of balance in the report, its exports and the R script."""

import io
import json
from dataclasses import replace

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest

from awkward import awkward_trial, with_other_contrasts
from in_r import assert_agreement, compared_in_r
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.report.exports import export
from reports import PAIN, VISITS, pain, tables_of, words_of
from support import DROPOUT, findings_of, outside, pdf_pages, settings_for

ALL_THREE = {"group_by_time": True, "common_effects": True, "balance_tests": True}
TWO_ARMS = {"treatments": ("Exercise",)}


def test_the_table_has_spss_rows_and_the_corrected_interaction_leads():
    (table,) = tables_of(pain(Plan(("ancova1",), group_by_time=True)), "group-by-time")[:1]
    assert table.texts()[1:3] == [  # from car, in answers.json
        ["Group × time, Greenhouse-Geisser", "2,026.305", "4.715", "429.777", "6.646", "<0.001", "0.130"],
        ["Group × time, sphericity assumed", "2,026.305", "6", "337.718", "6.646", "<0.001", "0.130"],
    ]
    assert table.texts()[-1] == ["Error (between participants)", "30,590.840", "89", "343.717", "", "", ""]
    assert "Only the group × time interaction tests the treatment effect" in table.footnotes[0]
    assert "ε\u00a0=\u00a00.786. Mauchly's test of sphericity: W\u00a0=\u00a00.634, χ²(5)" in table.footnotes[1]


def test_a_published_trial_gets_its_papers_p_and_the_older_test_is_told_apart():
    visits = "Adherenceindex3mthsstd", "Adherenceindex6mthsstd"
    outcome = Outcome("Baselineadherencepercent", visits[1], visits=visits)
    settings = settings_for(outcome, Plan(group_by_time=True), arm="Treatmentgroup", control="Control group")
    findings = findings_of(outside("trials/adherence.csv"), settings)
    text = words_of(findings, "manuscript")
    assert "= 7.44, p = 0.005 (Greenhouse-Geisser corrected" in text
    assert "Unlike the usual group-by-time test" in words_of(findings, "over-time")


@pytest.mark.parametrize(("primary", "times"), [("ancova1", 0), ("win", 1), ("anova-change", 1)])
def test_the_summary_gives_ancovas_result_once(primary, times):
    findings = pain(Plan((primary, "rm"), primary, group_by_time=True), roles=TWO_ARMS)
    text = words_of(findings, "summary")
    assert "Of the 92 people, the ANOVA included the 62 with a value at every visit." in text
    assert "fitted to the 92 people with any value" in text
    assert words_of(findings).count("Analysis of covariance estimates the effect at 6 months") == 1
    assert text.count("In an additional analysis of covariance at 6 months, adjusted for baseline, pain") == times


def test_the_methods_paragraph_says_what_was_done_for_which_outcome():
    relief = replace(PAIN, label="Relief", responder=Responder("fall", 10))
    settings = settings_for(PAIN, Plan(missing="locf", **ALL_THREE), control="Usual care", **TWO_ARMS)
    findings = findings_of(VISITS, replace(settings, outcomes=(PAIN, relief)))
    text = words_of(findings, "manuscript")
    assert "For pain, the group-by-time interaction (arm by visit, including baseline) was tested by" in text
    assert "Values carried forward were treated as observed in it." in text
    assert "Greenhouse SW, Geisser S." in text
    assert "in a separate linear mixed model that treated baseline as a visit" in text
    assert "each variable adjusted for had a common effect across visits." in text
    assert "for Relief. A repeated-measures ANOVA is for numbers" in words_of(findings, "group-by-time")


def test_with_two_times_nothing_speaks_of_a_correction():
    text = words_of(findings_of(DROPOUT, settings_for(plan=Plan(("ancova1",), group_by_time=True))))
    assert "Greenhouse" not in text
    assert "For it, add the method RM" in text


@pytest.mark.parametrize(
    ("baseline", "words"), [("pain_0", "one slope for all visits"), (None, "their interaction, fitted")]
)
def test_the_primary_models_sentence_follows_common_effects(baseline, words):
    findings = pain(Plan(("mmrm",), common_effects=True), roles={"covariates": ("age",)}, baseline=baseline)
    text = words_of(findings, "manuscript")
    assert words in text
    assert "age as a covariate, with a common effect across visits" in text
    assert "separate effect" not in text


def test_each_export_holds_the_table(tmp_path):
    findings = pain(Plan(("ancova1",), **ALL_THREE))
    for kind in ("pdf", "docx", "xlsx"):
        export(findings, kind, tmp_path / f"report.{kind}")
    assert "Group × time, Greenhouse-Geisser 2,026.305" in " ".join(pdf_pages(tmp_path / "report.pdf"))
    tables = docx.Document(tmp_path / "report.docx").tables
    assert "2,026.305" in [cell.text for table in tables for row in table.rows for cell in row.cells]
    sheet = openpyxl.load_workbook(io.BytesIO((tmp_path / "report.xlsx").read_bytes()))["Group-by-time"]
    row = next(row for row in sheet.values if row[0] == "Group × time, Greenhouse-Geisser")
    assert row[5] == pytest.approx(1.44313369e-05)


def test_r_repeats_them_with_several_arms_on_the_ratio_scale_and_carried_forward(tmp_path):
    frame = pd.read_csv(VISITS).assign(crp=lambda each: np.exp(each.age / 8))
    plan = Plan(("mmrm", "crm", "rm"), covariance=("pooled",), missing="locf", **ALL_THREE)
    roles = {"covariates": ("age",), "factors": ("site",), "table1": ("crp",)}
    figures = compared_in_r(pain(plan, frame.to_csv(index=False), roles, scale="ratio"), tmp_path)
    assert_agreement(figures)
    wanted = ["rm-anova arm-by-time p_corrected", "rm-anova time mauchly_p", "ancova1 hc2 visit 3 arm 2 p_adjusted"]
    wanted += [
        "balance 1 welch-f p",
        "balance 3 chi-square p",
        "balance 4 kruskal-wallis p",
        "rm kr pooled arm by time p",
    ]
    assert {f"1 {name}" for name in wanted} <= set(figures.index)


def test_r_repeats_them_with_two_times_and_with_a_singular_covariance(tmp_path):
    frame = pd.read_csv(VISITS).assign(young=lambda each: (each.age < 33) * 1, same=lambda each: each.pain_3m + 1)
    singular = Outcome("pain_0", "pain_6m", label="Singular", visits=("pain_3m", "same", "pain_6m"))
    settings = settings_for(None, Plan(("ancova1",), **ALL_THREE), control="Usual care", table1=("young",), **TWO_ARMS)
    findings = findings_of(frame.to_csv(index=False), replace(settings, outcomes=(Outcome("age", "pain_6w"), singular)))
    figures = compared_in_r(findings, tmp_path)
    assert_agreement(figures)
    wanted = {"1 rm-anova time f", "1 balance 2 fisher p", "2 balance 1 welch-t p", "2 rm-anova time epsilon"}
    assert wanted <= set(figures.index)
    assert not figures.index.str.contains("mauchly").any()


def test_awkward_trials_get_a_figure_or_a_reason():
    tested = 0
    for seed in range(25):
        content, settings = awkward_trial(seed)
        settings = settings if seed % 3 else with_other_contrasts(content, settings, seed)
        try:
            findings = findings_of(content, settings.with_plan(**ALL_THREE))
        except PrePostError:
            continue
        output = findings_json(findings)
        json.dumps(output, allow_nan=False)
        for row in (*output["group_by_time"], *output["balance_tests"]):
            assert (row["p"] is None) == ("unavailable" in row), seed
        assert "repeated-measures ANOVA" in words_of(findings, "summary")
        tested += output["group_by_time"][0]["p"] is not None
    assert tested > 10


@pytest.mark.parametrize(("baseline", "told_apart"), [("pain_0", True), (None, False)])
def test_the_test_between_follow_ups_cannot_be_taken_for_group_by_time(baseline, told_apart):
    text = words_of(pain(Plan(("mmrm",)), baseline=baseline), "over-time")
    assert "between follow-up visits (MMRM: F(" in text
    assert ("Unlike the usual group-by-time test" in text) == told_apart


def test_after_exclusions_it_does_not_claim_everyone():
    frame = pd.read_csv(VISITS).dropna()
    roles = {"filters": (Filter("site", ("West",), keep=False),)}
    text = words_of(pain(Plan(("ancova1",), group_by_time=True), frame.to_csv(index=False), roles), "group-by-time")
    assert f"The ANOVA included all {sum(frame.site != 'West')} people who remained after the exclusions." in text


def test_the_anovas_caution_is_given_once_and_ancova_is_spelled_out():
    findings = pain(Plan(("ancova1",), group_by_time=True))
    assert words_of(findings).count("The repeated-measures ANOVA leaves out") == 1
    assert "Primary analysis: ANCOVA I (analysis of covariance);" in words_of(findings, "summary")
