"""What a copy editor marked in whole reports."""

from dataclasses import replace

import pandas as pd
import pytest

from manuscripts import methods_of, results_of
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.report.document_builder import build_document
from reports import VISITS, doses, pain, words_of
from support import findings_of, saved, settings_for
from whole_paper import named, paper

ANCOVA = Plan(methods=("ancova1",))
WORK = Outcome(None, "Back at work", event="Yes")


def test_a_responder_under_its_number_s_name_is_told_apart_and_repeats_nothing():
    findings = paper(named("Pain"), named("Pain", responder=Responder("fall", 2.0)), WORK)
    methods = methods_of(findings)
    assert "We defined pain (VAS) response as a fall of at least 2 cm from baseline." in methods
    assert "underlying values" not in methods + words_of(findings, "secondary")
    assert "“Yes”" not in methods + words_of(findings, "results")


def test_the_number_behind_a_responder_is_given_if_it_is_no_outcome():
    findings = paper(named("ODI"), named("Pain", responder=Responder("fall", 2.0)))
    assert "on its continuous scale" in words_of(findings, "secondary")


def test_columns_that_name_no_measure_make_a_sentence(tmp_path):
    findings = findings_of(saved(doses(2), tmp_path), settings_for(plan=ANCOVA))
    assert words_of(findings, "summary").startswith("The outcome at follow-up was")
    assert build_document(findings).title == "5 mg versus Placebo"
    assert "The outcome was assessed at baseline and follow-up." in methods_of(findings)


@pytest.mark.parametrize(
    ("omitted", "table"), [((), "Table 2"), (("baseline",), "Table 1"), (("results",), "the table of results")]
)
def test_the_manuscript_cites_the_table_by_the_number_that_it_has(omitted, table):
    findings = paper(named("Pain"), named("ODI"), methods=("ancova1",))
    settings = replace(findings.settings, report=replace(findings.settings.report, omitted_sections=omitted))
    assert f"are shown in {table}." in results_of(replace(findings, settings=settings))


def test_a_ratio_comes_with_its_geometric_means():
    # In R, exp of the predictions of lm(log(CRP_12wk) ~ Group + log(CRP_baseline)) at the mean log baseline.
    findings = paper(named("CRP", scale="ratio"), methods=("ancova1",))
    assert "was 1.77 mg/L with Manual therapy and 2.19 mg/L with Control" in words_of(findings, "summary")
    assert "Change" not in words_of(findings, "primary")


def test_carrying_forward_and_non_responder_imputation_are_cited():
    assert "including the baseline value [" in methods_of(paper(named("Pain"), missing="locf", methods=("ancova1",)))
    assert "(non-responder imputation) [" in methods_of(paper(WORK, missing="no-event"))


def test_a_reason_names_a_visit_as_the_report_does(tmp_path):
    frame = pd.read_csv(VISITS)
    frame.loc[frame.arm == "Exercise", "pain_3m"] = None
    text = words_of(pain(ANCOVA, saved(frame, tmp_path)), "summary", "results")
    assert "lacks a result at 3 months" in text
    assert "pain_3m" not in text
