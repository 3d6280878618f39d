"""What a report and the R script say of intention to treat and per protocol."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from awkward import awkward_trial
from in_r import assert_agreement, compared_in_r
from prepost_core.model.messages.errors import PrePostError
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_core.model.settings.responder import Responder
from prepost_core.reading.language.protocol_words import speaks_of_protocol
from prepost_core.report.document import Flow
from prepost_core.report.document_builder import build_document
from reports import tables_of, words_of
from support import REFERENCE, findings_of, random_trial, settings_for

FOLLOWED = Filter("pp", ("Y",), reason="Missed sessions")
COUNTS = "(6 in the Drug arm and 4 in the Placebo arm)"
THREE = (
    Outcome("pre", "post", label="Pain"),
    Outcome("pre", "other"),
    Outcome("pre", "post", responder=Responder("rise", 12)),
)


def populations_of(table):
    return list(dict.fromkeys(heading.over for heading in table.headings if heading.over))


def flagged(frame=None):
    frame = random_trial(1).round(2).assign(other=lambda d: d.post + 9 * np.sin(d.pre)) if frame is None else frame
    return frame.assign(pp=np.where(np.arange(len(frame)) % 5 == 3, "N", "Y"))


def beside(frame=None, outcomes=THREE[:1], plan=None, **roles):
    settings = replace(settings_for(plan=plan, **roles or {"protocol_filters": (FOLLOWED,)}), outcomes=outcomes)
    return findings_of((flagged() if frame is None else frame).to_csv(index=False), settings)


def test_one_outcome_has_its_sentences_and_no_table():
    findings = beside()
    estimate = findings.analyses[0].per_protocol.primary.estimate
    summary, manuscript = words_of(findings, "summary"), words_of(findings, "manuscript")
    assert summary.startswith("Pain at follow-up was")
    assert f"In the per-protocol analysis, pain at follow-up was {abs(estimate):.1f} " in summary
    assert f"It leaves out 10 of the 50 people {COUNTS}" in summary
    assert "intention-to-treat principle and included all participants in the data set" in manuscript
    assert "In the per-protocol analysis (40 participants)" in manuscript
    assert "Excluded from the per-protocol analysis missed sessions (n = 10)" in words_of(findings, "provenance")
    assert not tables_of(findings, "populations")


def test_several_outcomes_share_one_table_whose_heading_owns_up_to_dropouts():
    frame = flagged()
    frame.loc[0, "other"] = np.nan
    findings = beside(frame, THREE)
    (table,) = tables_of(findings, "populations")
    assert populations_of(table) == ["Intention to treat (complete cases)", "Per protocol"]
    assert [(row[1].text, row[4].text) for row in table.rows] == [("50", "40"), ("49", "39"), ("50", "40")]
    assert [row[5].numbers[0] for row in table.rows[:2]] == [
        a.per_protocol.primary.estimate for a in findings.analyses[:2]
    ]
    assert COUNTS in table.footnotes[0]
    assert "per-protocol" not in words_of(findings, "secondary")


def test_a_margin_is_judged_in_both_and_a_disagreement_is_said():
    frame = flagged()
    frame.loc[(frame.pp == "N") & (frame.arm == "Drug"), "post"] += 15
    first = beside(frame).analyses[0]
    margin = -(first.primary.ci_low + first.per_protocol.primary.ci_low) / 2
    findings = beside(frame, (Outcome("pre", "post", margin=margin, better="higher"), THREE[1]))
    summary = words_of(findings, "summary")
    assert all(
        words in summary for words in ("Non-inferiority was shown", "Per protocol, non-inferiority was not shown")
    )
    assert "The two analyses reach different verdicts on non-inferiority" in summary
    row = tables_of(findings, "populations")[0].rows[0]
    assert (row[4].text, row[8].text) == ("shown", "not shown")


@pytest.mark.parametrize(
    ("chosen", "opening"),
    [
        (Filter("pp", ("Y",), reason="Protocol deviation"), "In the per-protocol analysis"),
        (Filter("pp", ("Y",), reason="Moved away"), "After the exclusions"),
        (Filter("pp", ("N",)), "After the exclusions"),
    ],
)
def test_a_finding_that_is_not_of_everyone_says_so_itself(chosen, opening):
    findings = beside(outcomes=THREE, filters=(chosen,))
    assert words_of(findings, "summary").startswith(f"{opening}, pain at follow-up was")
    assert f"{opening}, the adjusted mean difference" in words_of(findings, "manuscript")
    assert populations_of(tables_of(findings, "populations")[0])[1] == "Intention to treat"


def test_intention_to_treat_is_not_claimed_when_the_primary_analysis_has_exclusions():
    frame = flagged().assign(ill=lambda d: np.where(d.index < 2, "Y", "N"))
    findings = beside(frame, THREE, filters=(Filter("ill", ("N",), reason="Ineligible"),), protocol_filters=(FOLLOWED,))
    assert "intention-to-treat" not in words_of(findings, "manuscript")
    assert populations_of(tables_of(findings, "populations")[1]) == ["After the exclusions", "Per protocol"]


@pytest.mark.parametrize(
    "text", ["Completed protocol", "per_protocol", "PPROTFL", "Non-adherence", "Protocol violation"]
)
def test_words_for_the_protocol(text):
    assert speaks_of_protocol(text)
    assert not any(map(speaks_of_protocol, ("Protocol version", "Standard deviation", "App", "Complications")))


@pytest.mark.parametrize("seed", range(30, 42))
def test_awkward_trials_get_a_report_that_speaks_of_it(seed):
    content, settings = awkward_trial(seed)
    settings = settings.with_plan(sensitivity=False, methods=("ancova1",), variance=("default",))
    marked = flagged(pd.read_csv(io.StringIO(content))).to_csv(index=False)
    try:
        findings = findings_of(marked, settings.with_roles(protocol_filters=(FOLLOWED,)))
    except PrePostError:
        with pytest.raises(PrePostError):
            findings_of(content, settings)
    else:
        assert "per-protocol" in words_of(findings, "summary")


def test_the_table_counts_a_crossovers_people_once():
    frame = pd.read_csv(REFERENCE / "synthetic" / "crossover-two.csv")
    frame["pp"] = np.where(frame.id % 5 == 1, "N", "Y")
    design = {"arm": "treatment", "id": "id", "period": "period", "within_person": True}
    findings = beside(frame, (THREE[0], Outcome(None, "pre")), protocol_filters=(FOLLOWED,), **design)
    paired = frame.dropna(subset=["pre", "post"]).groupby("id").pp.agg(["size", "first"]).query("size == 2")
    row = tables_of(findings, "populations")[0].rows[0]
    assert (row[1].text, row[4].text) == (str(len(paired)), str((paired["first"] == "Y").sum()))


def test_r_reproduces_it_with_holm_and_a_margin(tmp_path):
    outcomes = (replace(THREE[0], margin=8, better="higher"), *THREE[1:])
    findings = beside(outcomes=outcomes, plan=Plan(("ancova1", "logistic"), holm=True))
    figures = compared_in_r(findings, tmp_path)
    assert_agreement(figures)
    for analysis in findings.analyses:
        assert np.isclose(figures.r, analysis.per_protocol.primary.estimate, rtol=1e-7).any()
        assert np.isclose(figures.r, analysis.per_protocol.first.holm_p, rtol=1e-7).any()


def test_r_reproduces_it_in_a_crossover(tmp_path):
    frame = pd.read_csv(REFERENCE / "synthetic" / "crossover-two.csv")
    frame["pp"] = np.where(frame.id % 5 == 1, "N", "Y")
    design = {"arm": "treatment", "id": "id", "period": "period", "within_person": True}
    findings = beside(frame, protocol_filters=(FOLLOWED,), **design)
    assert "reason for exclusion was “missed sessions”" in words_of(findings, "summary")
    assert " arm" not in words_of(findings, "summary", "manuscript")
    figures = compared_in_r(findings, tmp_path)
    assert_agreement(figures)
    assert np.isclose(figures.r, findings.analyses[0].per_protocol.primary.estimate, rtol=1e-7).any()


def test_those_with_no_arm_are_not_said_to_have_been_included():
    frame = flagged()
    frame.loc[[0, 30], "arm"] = None
    assert "included all participants in the arms compared." in words_of(beside(frame), "manuscript")


def test_a_caution_that_only_the_fewer_people_earn_is_given_once():
    findings = beside(flagged().assign(pp=lambda d: np.where(d.index % 5 == 0, "Y", "N")), THREE[:2])
    caution = "(both outcomes). In the per-protocol analysis: The smaller arm has only 4 people"
    assert caution in words_of(findings, "summary")
    assert not any(note.text.startswith("The smaller arm") for note in findings.analyses[0].remarks)


def test_too_few_clusters_on_protocol_are_cautioned_of():
    frame = pd.read_csv(REFERENCE / "synthetic" / "clusters.csv")
    frame["pp"] = np.where(frame.clinic <= "C05", "Y", "N")
    roles = {"control": "Usual care", "cluster": "clinic", "protocol_filters": (FOLLOWED,)}
    summary = words_of(beside(frame, (Outcome("sbp_0", "sbp_12m"),), **roles), "summary")
    fewest = frame.query("pp == 'Y'").groupby("arm").clinic.nunique().min()
    assert f"In the per-protocol analysis: One arm has only {fewest} clusters" in summary


def test_the_flow_chart_ends_with_the_per_protocol_set():
    blocks = (block for section in build_document(beside()).sections for block in section.blocks)
    flow = str(next(block for block in blocks if isinstance(block, Flow)))
    assert flow.count("In the per-protocol analysis") == 2
    assert "Excluded: 4 of" in flow
    assert "Excluded: 6 of" in flow


def test_a_filter_without_a_reason_reads_as_a_clause():
    text = words_of(beside(protocol_filters=(Filter("pp", ("Y",)),)), "manuscript")
    assert "10 of the 50 participants (6 in the drug arm and 4 in the placebo arm)" in text
    assert "The exclusion applied to those with pp not recorded as “Y”." in text


def test_imputed_rows_are_not_called_complete_cases():
    frame = flagged()
    frame.loc[0, ["post", "other"]] = np.nan
    outcomes = THREE[0], Outcome("pre", "other", method="rank-post")
    findings = beside(frame, outcomes, Plan(("ancova1",), missing="impute", imputations=5))
    (table,) = tables_of(findings, "populations")
    assert populations_of(table) == ["Intention to treat (available data)", "Per protocol"]
