"""Titles, legends and sentences that must be true of ranks and events as well as of means."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.model.trial import Excluded
from prepost_core.report.document_builder import build_document
from prepost_core.report.names import what_a_cluster_is
from prepost_core.report.prose.named.exclusions import reason_of
from prepost_core.report.tables.parts import Footnotes
from reports import EIGHT, pain, tables_of, words_of
from support import findings_of, saved, settings_for

PAIN = Outcome("Pain_baseline", "Pain_12wk", label="Pain")
RELIEF = replace(PAIN, label="Relief", responder=Responder("fall", 2.0))
CRP = Outcome("CRP_baseline", "CRP_12wk", label="CRP", method="win")
WORK = Outcome(None, "Back at work", event="Yes")


def eight(*outcomes, plan=None, path=EIGHT):
    return findings_of(path, replace(settings_for(plan=plan, arm="Group", control="Control"), outcomes=outcomes))


def sections(findings, id):
    return [each for each in build_document(findings).sections if each.id == id]


def test_a_figures_section_is_named_for_what_it_draws():
    titles = [each.title.split(":")[0] for each in sections(eight(PAIN, CRP, WORK, RELIEF), "means")]
    assert titles == ["Means over time", "Medians over time", "Percentages by arm", "Percentages by arm"]


def test_every_measure_and_every_threshold_come_before_the_appendix():
    (section,) = sections(eight(PAIN, RELIEF), "events")
    assert (section.appendix, section.outcome) == (False, 1)
    table, figure = section.blocks
    assert table.title.endswith("measures of effect")
    assert figure.title == "Relief at 12 weeks: responders at each threshold"


@pytest.mark.parametrize(("outcome", "explained"), [(PAIN, True), (CRP, False)])
def test_table_1_explains_sd_only_if_it_has_one(outcome, explained):
    assert ("SD, standard deviation" in words_of(eight(outcome), "baseline")) == explained


def test_the_balance_test_beside_a_median_is_not_called_a_test_of_medians():
    text = words_of(eight(CRP, plan=Plan(balance_tests=True)), "baseline")
    assert "Kruskal-Wallis test of ranks where a median is given" in text
    assert "by default" not in text


def test_a_win_probabilitys_standard_error_says_its_scale():
    assert "Its standard error is on another scale (SE of logit)." in words_of(eight(CRP), "methods")


def test_ranks_name_their_tests_and_own_up_to_a_test_of_means():
    findings = pain(Plan(("mmrm", "rank-change"), "rank-change"))
    summary, manuscript = words_of(findings, "summary"), words_of(findings, "manuscript")
    assert "(Mann-Whitney test)" in summary
    assert "shift in the change, each arm versus" in summary
    assert "between arms (Bonferroni's method)" in summary  # of ANCOVA on ranks, which stands beside it
    assert "that the differences in means varied across follow-up visits" in manuscript
    assert "the effect, judged by means," in words_of(findings, "over-time")
    assert "Kruskal-Wallis on change" in words_of(findings, "methods")


@pytest.mark.parametrize(("events", "differ"), [(35, True), (45, False)])
def test_measures_that_disagree_at_the_border_say_which_decides(events, differ, tmp_path):
    """With 35 of 60 against 24 of 60, the log risk ratio is 0.377 and its standard error 0.194."""
    happened = np.r_[np.arange(60) < 24, np.arange(60) < events]
    frame = pd.DataFrame({"Group": ["Control"] * 60 + ["Drug"] * 60, "Back at work": np.where(happened, "Yes", "No")})
    text = words_of(eight(WORK, path=saved(frame, tmp_path)), "summary")
    assert (
        f"The outcome was “Yes” in {events} of 60 people ({events / 60:.0%}) with Drug and 24 of 60 (40%) with Control"
        in text
    )
    assert "interval for the risk difference points to more events" in text
    assert ("the conclusion follows the risk difference" in text) == differ


@pytest.mark.parametrize(
    ("missing", "opening"), [("locf", "With values carried forward"), ("no-event", "counted as no event")]
)
def test_counts_that_hold_filled_values_say_so(missing, opening):
    assert f"{opening}, a response occurred in 16 of 32" in words_of(
        eight(RELIEF, plan=Plan(missing=missing)), "summary"
    )


def test_the_methods_paragraph_says_what_was_carried():
    text = words_of(eight(PAIN, WORK, plan=Plan(missing="locf")), "manuscript")
    assert "carried forward, including the baseline value" in text


def test_a_shift_in_a_percentage_is_in_points():
    assert (
        "percentage points." in words_of(eight(replace(PAIN, unit="%")), "checks").split("Influential observations")[1]
    )


def test_a_long_name_wraps_above_the_numbers_analysed(tmp_path):
    frame = pd.read_csv(EIGHT).replace("Manual therapy", "Manual therapy and exercise")
    heading = tables_of(eight(PAIN, path=saved(frame, tmp_path)), "methods")[0].headings[2].text
    assert heading.split() == ["Analysed,", "Control", "/", "Manual", "therapy", "and", "exercise"]


def test_a_section_on_every_visit_names_one_only_to_tell_outcomes_apart():
    late = replace(PAIN, visits=("Pain_6wk", "Pain_12wk"))
    early = replace(late, followup="Pain_6wk")
    assert [each.title for each in sections(eight(late, WORK), "over-time")] == ["Over time: Pain"]
    assert len({each.title for each in sections(eight(late, early), "over-time")}) == 2


@pytest.mark.parametrize(("methods", "said"), [(("ancova1", "crm"), False), (("ancova1", "crm", "rm"), True)])
def test_only_rms_treatment_term_is_called_a_difference_at_baseline(methods, said):
    text = words_of(eight(PAIN, plan=Plan(methods, "ancova1")))
    assert "the treatment effect is its interaction with “Treatment”" in text
    assert text.count("between arms at baseline") == said
    assert ("In RM only, a “Treatment” term" in text) == said


@pytest.mark.parametrize(
    ("column", "said"), [("Clinic_ID", "clinic"), ("GP practice", "GP practice"), ("cluster", ""), ("CL2", "")]
)
def test_a_cluster_is_named_after_its_column_only_if_that_is_a_word(column, said):
    assert what_a_cluster_is(column) == said


def test_a_supplementary_analysis_says_what_it_adjusted_for():
    text = words_of(eight(PAIN, replace(CRP, method="rank-post")), "manuscript")
    assert "analysis of covariance on ranks (adjusted for baseline CRP)" in text


@pytest.mark.parametrize(("missing", "drawn"), [("complete", False), ("locf", False), ("impute", True)])
def test_the_provenance_gives_the_seed_only_if_something_was_drawn(missing, drawn):
    text = words_of(eight(PAIN, plan=Plan(missing=missing, imputations=5)), "provenance")
    assert ("5 imputations" in text) == drawn


def test_footnotes_are_lettered_and_go_on_past_z():
    notes = Footnotes()
    marks = [notes.mark(f"Note {index}") for index in range(28)]
    assert marks[:2] + marks[-3:] == [" [a]", " [b]", " [z]", " [aa]", " [bb]"]
    assert notes.mark("Note 1") == " [b]"
    assert notes.lines[26] == "[aa] Note 26"


@pytest.mark.parametrize(
    ("reason", "said"),
    [
        ("“Clinic” is “C02”", "clinic C02"),
        ("“Site” is not “North”", "site other than North"),
        ("“Consent” is not “Yes”", "consent not recorded as “Yes”"),
        ("“Dose” is blank", "dose not recorded"),
    ],
)
def test_a_filter_with_no_reason_is_said_in_words(reason, said):
    assert reason_of(Excluded(reason, (1, 2))).lower() == said.lower()
