"""A method that cannot be fitted gives its reason, and the others still show."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from prepost_core import PrePostError
from prepost_core.analysis.findings import Findings
from prepost_core.analysis.json_output import findings_json
from prepost_core.engines import reml
from prepost_core.model.source import Source
from prepost_core.report.document import Chart, Sheet
from prepost_core.report.document_builder import build_document
from prepost_core.report.writers.plain_text import render_text
from prepost_core.report.writers.r.script import r_script
from support import EVERYTHING, random_trial, row, run, settings_for


def test_constant_baseline():
    analysis = run(random_trial(1).assign(pre=70.1))
    for method in ("ancova1", "ancova2", "rm", "crm"):
        assert "constant" in row(analysis, method).unavailable
    assert row(analysis, "anova-post").estimate == pytest.approx(row(analysis, "anova-change").estimate)


def test_perfect_correlation():
    frame = random_trial(1)
    analysis = run(frame.assign(post=0.9 * frame.pre - 3 * (frame.arm == "Drug")), covariance="by-arm,pooled")
    for result in analysis.results:
        assert ("perfectly correlated" in (result.unavailable or "")) != result.method.startswith("anova")


def test_an_arm_of_one():
    analysis = run(random_trial(1, control=1), **EVERYTHING)
    for variance in ("hc0", "hc2", "bootstrap"):
        assert "“Placebo” has only one person" in row(analysis, "ancova1", variance).unavailable
    assert "too few" in row(analysis, "crm", "kr", "by-arm").unavailable
    assert row(analysis, "ancova1", "ols").se > 0
    assert row(analysis, "crm", "kr", "pooled").se > 0


def test_no_convergence(monkeypatch):
    monkeypatch.setattr(reml, "_MAX_ITERATIONS", 1)
    analysis = run()
    assert "did not converge" in row(analysis, "crm").unavailable
    assert analysis.primary.se > 0


def test_percent_change_needs_positive_baselines():
    frame = random_trial(1)
    frame.loc[3, "pre"] = 0
    assert "1 person has a baseline of zero or less" in run(frame, methods="percent-change").primary.unavailable


def test_a_repeated_column_is_dropped_and_named():
    frame = random_trial(1).assign(age=np.arange(50.0) % 7)
    analysis = run(frame.assign(months=12 * frame.age), covariate=["age", "months"])
    assert analysis.primary.effect == run(frame, covariate="age").primary.effect
    assert any("“months” was dropped" in note for note in analysis.notes)


def test_a_factor_nested_in_the_arms_is_dropped_whole():
    frame = random_trial(1).assign(ward=["A", "B"] * 10 + ["C", "D"] * 15)
    analysis = run(frame, factor="ward")
    assert analysis.primary.estimate == pytest.approx(run(frame).primary.estimate)
    assert any("“ward” was not adjusted for" in note for note in analysis.notes)


def test_undefined_combinations_give_their_reason():
    assert "not defined" in run(missing="impute", variance="bootstrap").primary.unavailable
    assert "not valid with weights" in run(missing="weight", variance="ols").primary.unavailable
    assert run(missing="weight", population="homogeneous").primary.variance == "hc2"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"population": "homogeneous"}, "assumes the same spread"),
        ({"methods": "ancova2", "variance": "hc2"}, "mean baseline is itself estimated"),
        ({}, "(ANCOVA II) can be a little more precise"),
        ({}, "the analysis leaves out 28 who have no follow-up value and 4 who"),
        ({}, "at the mean baseline of the people analysed"),
        ({"covariate": "age"}, "not adjusted for “age”"),
        ({"missing": "impute"}, "replaced by the overall mean"),
    ],
)
def test_warnings_and_advice(options, words):
    assert any(words in note for note in run(**options).notes)


def test_too_many_covariates():
    assert any(
        "too many covariates" in note
        for note in run(random_trial(1, 8, 8).assign(age=range(16)), covariate="age").notes
    )


values = st.sampled_from([np.nan, 1.0, 1.0, 2.0, 3.0, 2.5, 7.0, 40.0])
people = st.tuples(st.sampled_from(["Placebo", "Drug"]), values, values, values, st.sampled_from(["A", "B", "B", None]))
options = st.fixed_dictionaries(
    {
        "primary": st.sampled_from(["ancova1", "ancova2", "crm", "rm", "anova-post", "percent-change"]),
        "missing": st.sampled_from(["complete", "impute", "as-control", "weight"]),
        "scale": st.sampled_from(["difference", "ratio"]),
        "covariate": st.sampled_from([(), "age"]),
        "factor": st.sampled_from([(), "site"]),
        "subgroup": st.sampled_from([None, "site"]),
        "margin": st.sampled_from([None, 1.5]),
    }
)


@settings(max_examples=120, phases=[Phase.generate])
@given(st.lists(people, min_size=2, max_size=7) | st.lists(people, min_size=8, max_size=24), options)
def test_no_nan_or_traceback_reaches_the_user(rows, options):
    frame = pd.DataFrame(rows, columns=["arm", "pre", "post", "age", "site"])
    try:
        analysis = run(
            frame, **EVERYTHING, **options, better="lower", standardised=True, sensitivity=True, imputations=5
        )
    except PrePostError:
        return
    findings = Findings(Source("x", "", ""), settings_for(analysis.outcome, analysis.plan), (analysis,))
    json.dumps(findings_json(findings), allow_nan=False)
    r_script(findings, "data.csv")
    blocks = list(build_document(findings).blocks())
    assert not re.search(r"\b(nan|inf|None)\b", render_text(blocks))
    blocks += [panel for block in blocks if isinstance(block, Sheet) for panel in block.panels]
    for chart in (block for block in blocks if isinstance(block, Chart)):
        assert all(np.isfinite([*layer.x, *layer.y]).all() for layer in chart.layers)
    for result in analysis.results:
        assert result.unavailable or result.se > 1e-9
