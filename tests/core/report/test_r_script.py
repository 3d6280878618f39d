"""The exported script, run in R, gives PrePost's numbers."""

import os
import shutil
import subprocess

import pandas as pd
import pytest

from prepost_core.methods.registry import METHODS
from prepost_core.model.catalogue import COVARIANCES, VARIANCES
from prepost_core.model.settings import Outcome, Plan, Roles, Settings
from prepost_core.report.exports import export
from support import DROPOUT, findings_of, settings_for

HOSTILE = 'Drüg");\nstop("injected'


def compared_in_r(findings, folder):
    has_r = (
        shutil.which("Rscript")
        and not subprocess.run(["Rscript", "-e", "library(sandwich); library(mice)"], capture_output=True).returncode
    )
    if not has_r and not os.environ.get("PREPOST_REQUIRE_R"):
        pytest.skip("needs R, with the packages sandwich and mice")
    export(findings, "r", folder / "my analysis.R")
    code = f'source("{(folder / "my analysis.R").as_posix()}"); write.csv(comparison, "out.csv")'
    done = subprocess.run(["Rscript", "-e", code], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return pd.read_csv(folder / "out.csv", index_col="figure").fillna({"note": ""})


def assert_agreement(figures):
    assert not figures.note.str.contains("failed").any()
    by_nlme = figures.index.str.contains("rm ")
    exact = figures[(figures.note == "") & ~by_nlme]
    assert exact.r.to_dict() == pytest.approx(exact.prepost.to_dict(), rel=1e-7)
    # nlme's optimizer stops at about five digits, and has no Kenward-Roger standard error.
    iterated = figures[by_nlme & figures.r.notna() & ~figures.index.str.contains(" kr .* se")]
    assert iterated.r.to_dict() == pytest.approx(iterated.prepost.to_dict(), rel=1e-3)
    assert (figures[figures.r.isna()].note != "").all()
    random = figures[figures.note.str.contains("random")]
    for name in random.index[random.index.str.endswith(" se")]:
        se, estimate = random.loc[name], random.loc[name.removesuffix("se") + "estimate"]
        assert se.r == pytest.approx(se.prepost, rel=0.2)
        assert estimate.r == pytest.approx(estimate.prepost, abs=0.2 * se.prepost)
    return len(exact), len(iterated)


def test_every_method_with_covariates_and_a_hostile_label(tmp_path):
    plan = Plan(
        tuple(METHODS),
        variance=tuple(VARIANCES),
        covariance=tuple(COVARIANCES),
        resamples=300,
        df="residual",
        standardised=True,
    )
    outcome = Outcome("pre", "post", label=HOSTILE, better="lower", margin=2)
    settings = settings_for(outcome, plan, covariates=("age",), factors=("site",), subgroup="site")
    figures = compared_in_r(
        findings_of(pd.read_csv(DROPOUT).replace({"Drug": HOSTILE}).to_csv(index=False), settings), tmp_path
    )
    assert min(assert_agreement(figures)) > 60
    assert "Kenward-Roger" in figures.note["1 crm kr by-arm se"]


def test_weighting_imputation_ratios_and_several_outcomes(tmp_path):
    plan = Plan(("ancova1", "ancova2", "anova-post"), missing="weight", holm=True, imputations=150, df="residual")
    outcomes = Outcome("pre", "post", scale="ratio", margin=1.25, hypothesis="equivalence"), Outcome("pre", "age")
    figures = compared_in_r(
        findings_of(DROPOUT, Settings(roles=Roles("arm", "Placebo", factors=("site",)), outcomes=outcomes, plan=plan)),
        tmp_path,
    )
    assert assert_agreement(figures)[0] > 45
    assert figures.r["1 tipping point"] == pytest.approx(figures.prepost["1 tipping point"], rel=0.1)
    assert {"1 holm p", "2 holm p", "1 margin p"} <= set(figures.index)


def test_the_data_beside_it_are_numbers_with_no_ids(tmp_path):
    export(findings_of(settings=settings_for(factors=("site",))), "r", tmp_path / "a.R")
    data = pd.read_csv(tmp_path / "a-data.csv")
    assert list(data.select_dtypes("number")) == ["treated", "baseline_1", "followup_1", "f1_1"] == list(data)
    pd.testing.assert_series_equal(data.followup_1, pd.read_csv(DROPOUT).post, check_names=False)
