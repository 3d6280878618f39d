"""The change within each arm: its figures, its table, its columns in Table 2 and its R code."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from in_r import assert_agreement, compared_in_r
from prepost_core.analysis.json_output import findings_json
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from prepost_gui.cli import main
from reports import CLINICS, doses, pain, shown, tables_of, words_of
from support import COLUMNS, DROPOUT, findings_of, run, settings_for

CAUTION = "not in (itself a|themselves) treatment effect"


def drug_pairs():
    return pd.read_csv(DROPOUT).query("arm == 'Drug'").dropna(subset=["pre", "post"])


def with_report(findings, **options):
    return replace(findings, settings=findings.settings.with_report(**options))


def test_on_the_ratio_scale_it_is_the_paired_t_test_of_the_logarithms_and_nothing_is_imputed():
    pairs, change = drug_pairs(), run(scale="ratio", missing="impute").changes[1]
    expected = stats.ttest_rel(np.log(pairs.post), np.log(pairs.pre))
    assert (change.arm, change.n) == ("Drug", len(pairs))
    assert change.effect.p == pytest.approx(expected.pvalue)
    assert change.effect.interval == pytest.approx(np.exp(expected.confidence_interval()))
    assert change.p_signed_rank == run().changes[1].p_signed_rank


def test_it_has_a_table_of_its_own_and_no_place_in_the_finding():
    findings, pairs = findings_of(), drug_pairs()
    (table,) = tables_of(findings, "changes")
    test = stats.ttest_rel(pairs.post, pairs.pre)
    low, high = test.confidence_interval()
    assert table.texts()[2][1:5] == [
        "Drug",
        str(len(pairs)),
        f"{shown((pairs.post - pairs.pre).mean())} ({shown(low)} to {shown(high)})",
        f"{shown(test.statistic, 2)} ({len(pairs) - 1})",
    ]
    assert re.search(CAUTION, table.footnotes[0])
    assert "change" not in words_of(findings, "summary", "results").casefold()


@pytest.mark.parametrize("findings", [findings_of, pain])
def test_table_2_takes_it_as_a_column_on_request(findings):
    findings = with_report(findings(), change_columns=True)
    (table,), (own,) = tables_of(findings, "results"), tables_of(findings, "changes")
    headings, *rows = table.texts()
    added = headings.index("Mean change\n(95%\u00a0CI)")
    assert [row[added] for row in rows if row[added]] == [row[3] for row in own.texts()[1:]]
    assert re.search(CAUTION, table.footnotes[0])


def test_the_methods_name_the_tests_only_if_the_report_shows_them():
    findings = findings_of()
    assert "paired t-tests and Wilcoxon signed-rank tests" in words_of(findings, "manuscript")
    assert "within each arm" not in words_of(with_report(findings, omitted_sections=("changes",)), "manuscript")


def test_with_clusters_there_is_no_signed_rank_test():
    settings = settings_for(Outcome("sbp_0", "sbp_12m"), control="Usual care", cluster="clinic", all_arms=True)
    findings = findings_of(CLINICS, settings)
    assert [row["p_signed_rank"] for row in findings_json(findings)["changes"]] == [None] * 3
    assert tables_of(findings, "changes")[0].texts()[0][-2:] == ["t (df)", "p"]


def test_an_arm_that_changed_alike_or_has_no_pairs_says_why_it_has_no_interval():
    frame = doses(3).round(1)
    frame.loc[frame.arm == "5 mg", "post"] = (frame.pre - 2).round(1)
    frame.loc[frame.arm == "10 mg", "pre"] = np.nan
    findings = findings_of(frame.to_csv(index=False), settings_for(all_arms=True))
    _, alike, nobody = findings_json(findings)["changes"]
    assert (alike["estimate"], alike["p"], alike["p_signed_rank"]) == (pytest.approx(-2), None, 2 / 2**12)
    assert (nobody["n"], nobody["estimate"]) == (0, None)
    notes = tables_of(findings, "changes")[0].footnotes[1:]
    assert ("all changed alike" in notes[0], "Nobody in this arm" in notes[1]) == (True, True)


def test_a_yes_no_follow_up_has_no_change_from_a_baseline_that_is_another_measure():
    frame = doses(2, size=30)
    assert run(frame.assign(post=(frame.post > 50) * 1)).changes == ()
    assert len(run(frame.assign(pre=(frame.pre > 50) * 1, post=(frame.post > 50) * 1)).changes) == 2


def test_a_study_keeps_the_columns(capsys, tmp_path):
    study = tmp_path / "a.prepost"
    assert main(["analyze", str(DROPOUT), *COLUMNS, "--change-columns", f"--save={study}", "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["changes"]) == 2
    assert main(["analyze", str(study)]) == 0
    assert "Mean (SD)  Mean change" in capsys.readouterr().out


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_r_repeats_the_exact_and_the_normal_test(scale, tmp_path):
    findings = pain(Plan(("ancova1",)), scale=scale)
    assert {change.n > 40 for change in findings.analyses[0].changes} == {True, False}
    figures = compared_in_r(findings, tmp_path)
    assert_agreement(figures)
    assert figures.index.str.contains("change at visit").sum() == 9 * 7
