"""An Analysis at a Python prompt."""

import inspect

import pandas as pd
import pytest

from prepost_core import analyze
from reports import doses
from support import DROPOUT, run


def test_it_prints_as_a_line_for_each_method():
    analysis = run()
    title, headings, *rows, more = repr(analysis).splitlines()
    assert title == "post at post. The primary method is ancova1."
    assert headings.split() == ["method", "comparison", "measure", "estimate", "95%", "CI", "p"]
    assert [row.split()[0] for row in rows] == ["ancova1", "ancova2", "crm", "rm", "anova-change", "anova-post"]
    means = pd.read_csv(DROPOUT).groupby("arm").post.mean()
    assert f"Drug vs Placebo  difference  {means['Drug'] - means['Placebo']:.4g}" in rows[-1]
    assert more == f"{len(analysis.notes)} notes in .notes; 6 rows in .to_frame()"
    assert len(repr(analysis.primary)) < 400


def test_with_several_arms_it_prints_the_adjusted_figures_and_says_so():
    analysis = run(doses(4), all_arms=True)
    _, headings, *rows, _ = str(analysis).splitlines()
    assert "95% CI (Dunnett)" in headings
    assert [row.split()[-1] for row in rows] == [f"{each.primary.p_adjusted:.3g}" for each in analysis.treatments]


def test_a_method_with_no_result_prints_as_unavailable():
    analysis = run(doses(2).assign(pre=lambda frame: frame.pre - 50), methods="ancova1,percent-change")
    assert str(analysis).splitlines()[-2].endswith("unavailable")


def test_the_frame_has_every_comparison_under_the_same_columns():
    simple, several = run(variance="all", resamples=100).to_frame(), run(doses(3), all_arms=True).to_frame()
    assert list(simple.columns) == list(several.columns)
    assert simple.p_adjusted.isna().all()
    assert several[several.primary].treatment.tolist() == ["5 mg", "10 mg"]
    means = pd.read_csv(DROPOUT).groupby("arm").post.mean()
    unadjusted = simple[simple.method == "anova-post"]
    assert unadjusted.estimate.tolist() == pytest.approx([means["Drug"] - means["Placebo"]] * 6)


def test_the_docstring_names_every_keyword():
    assert all(name in analyze.__doc__ for name in list(inspect.signature(analyze).parameters)[1:])
