"""The public interface. A program written against it must keep working."""

import inspect
import subprocess
import sys

import pandas as pd
import pytest

import prepost_core
from support import DROPOUT, MESSY, row, run

RELEASED_ARGUMENTS = """dataframe arm control baseline followup treatment methods primary population variance covariance
level resamples seed missing_code decimal id time value covariate factor subgroup missing imputations delta sensitivity
scale margin better hypothesis standardised"""
RELEASED_FIELDS = "method variance covariance estimate se df p ci_low ci_high n_control n_treatment efficiency"


def test_released_names_stay():
    assert set(RELEASED_ARGUMENTS.split()) <= set(inspect.signature(prepost_core.analyze).parameters)
    analysis = run()
    assert isinstance(analysis, prepost_core.Analysis)
    assert isinstance(analysis.primary, prepost_core.Result)
    fields = [
        "method",
        "variance",
        "covariance",
        "estimate",
        "se",
        "df",
        "p",
        "ci_low",
        "ci_high",
        "n_control",
        "n_treatment",
        "efficiency",
    ]
    assert {name: getattr(analysis.primary, name) for name in fields} == analysis.primary.to_dict()
    assert all(isinstance(note, str) for note in analysis.notes)


def test_defaults_follow_the_population():
    def estimators(**options):
        return {each.method: (each.variance, each.covariance) for each in run(**options).results}

    regressions = ("ancova1", "anova-change", "anova-post")
    repeated = ("rm", "crm")
    assert estimators() == dict.fromkeys(regressions, ("hc2", None)) | {"ancova2": ("ahc", None)} | dict.fromkeys(
        repeated, ("kr", "by-arm")
    )
    assert estimators(population="homogeneous") == dict.fromkeys(
        (*regressions, "ancova2"), ("ols", None)
    ) | dict.fromkeys(repeated, ("kr", "pooled"))
    assert estimators(variance=["hc3"])["crm"] == ("kr", "by-arm")
    assert run(methods=["rm", "crm"]).primary.method == "rm"


def test_any_kind_of_column_serves_and_the_frame_is_untouched():
    frame = pd.read_csv(DROPOUT)
    odd = frame.assign(arm=frame.arm == "Drug", pre=frame.pre.astype("Float64"), post=frame.post.astype("string"))
    odd = odd.assign(site=frame.site.astype("category")).set_index(frame.id % 3)
    before = odd.copy()
    assert run(odd, control=False, factor="site").primary.effect == run(frame, factor="site").primary.effect
    pd.testing.assert_frame_equal(odd, before)
    assert run(frame.assign(arm=(frame.arm == "Drug") * 1.0), control=0).primary.effect == run(frame).primary.effect


def test_long_layout():
    analysis = run(pd.read_csv(MESSY / "long-absent-rows.csv"), id="id", time="visit", value="weight")
    assert row(analysis, "crm").n_control + row(analysis, "crm").n_treatment == 24


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"methods": "ancova3"}, "Choose from: ancova1"),
        ({"level": 95}, "such as 0.95"),
        ({"margin": 2}, "is lower or higher better"),
        ({"delta": 2}, "Choose imputation"),
        ({"scale": "ratio", "better": "higher", "margin": 0.02}, "0.9 for 10% lower"),
        ({"resamples": 3}, "from 100"),
        ({"followup": "pre"}, "both the baseline and the follow-up"),
        ({"covariate": "post"}, "is the arm or the outcome"),
        ({"control": "Sham"}, "“Drug” and “Placebo”"),
        ({"factor": "id"}, "too many for a factor"),
        ({"covariate": "site"}, "belongs under factors"),
    ],
)
def test_bad_options_name_the_remedy(options, words):
    with pytest.raises(prepost_core.PrePostError, match=words):
        run(**options)


def test_the_core_loads_no_qt():
    code = "import sys, prepost_core.self_check.installation_checks; sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
