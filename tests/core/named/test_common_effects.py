"""One effect of each covariate for all visits. answers.R gives nlme's figures."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.settings.plan import Plan
from reports import VISITS, pain
from support import run

R = json.loads(Path(__file__).with_name("answers.json").read_text(encoding="utf-8"))
ADJUSTED = {"covariates": ("age",), "factors": ("site",)}


def analysed(method, content=VISITS, roles=ADJUSTED, **options):
    plan = Plan((method,), variance=("satterthwaite",), covariance=("pooled",), **{"common_effects": True} | options)
    return pain(plan, content, roles).analyses[0]


@pytest.mark.parametrize("method", ["mmrm", "crm"])
def test_it_agrees_with_nlme(method):
    analysis = analysed(method)
    rows = [each.primary for each in analysis.treatments]
    slopes = {each.term: each.estimate for each in analysis.primary.coefficients if "age" in each.term}
    # nlme's optimizer stops at about five digits.
    assert [row.estimate for row in rows] == pytest.approx(R[method]["estimate"], rel=1e-4)
    assert [row.se for row in rows] == pytest.approx(R[method]["se"], rel=1e-4)
    assert slopes == {"age, centred, at all visits": pytest.approx(R[method]["age"][0], abs=1e-5)}
    assert analysis.primary.record.common_effects
    means = [mean.estimate for mean in analysis.primary_means.means]
    assert [mean - means[0] for mean in means[1:]] == pytest.approx([row.estimate for row in rows])


def test_a_note_says_how_it_differs_from_the_default():
    (note,) = (note for note in analysed("mmrm").notes if "one effect" in note)
    assert note.startswith("As asked, the baseline and each covariate in MMRM had one effect for all visits")


@pytest.mark.parametrize(("method", "roles"), [("crm", {}), ("rm", ADJUSTED), ("ancova1", ADJUSTED)])
def test_where_it_changes_nothing_a_note_says_so(method, roles):
    analysis = analysed(method, roles=roles)
    assert analysis.comparisons == analysed(method, roles=roles, common_effects=False).comparisons
    assert not analysis.primary.record.common_effects
    assert any("changed nothing" in note for note in analysis.notes)


def test_it_reaches_the_models_among_the_sensitivity_rows_and_not_the_imputation():
    common, usual = (
        analysed("ancova1", missing="impute", imputations=5, common_effects=asked) for asked in (True, False)
    )
    assert common.first.sensitivity.by_approach == usual.first.sensitivity.by_approach
    estimates = {row.method: row.estimate for row in common.first.sensitivity.observed}
    assert estimates == pytest.approx({id: R[id]["estimate"][0] for id in ("crm", "mmrm")}, rel=1e-4)
    assert not any("changed nothing" in note for note in common.notes)


def test_a_level_that_one_visit_lacks_takes_its_effect_from_the_others():
    frame = pd.read_csv(VISITS)
    frame.loc[frame.site == "West", "pain_6m"] = np.nan
    terms = [each.term for each in analysed("mmrm", frame.to_csv(index=False)).primary.coefficients]
    assert sum(term.startswith("site: ") for term in terms) == 2


def test_a_covariate_that_only_tells_the_visits_apart_is_refused():
    frame = pd.read_csv(VISITS)
    frame.loc[frame.site == "West", ["pain_3m", "pain_6m"]] = np.nan
    frame.loc[frame.site != "West", "pain_6w"] = np.nan
    assert "no effect in common" in analysed("mmrm", frame.to_csv(index=False)).primary.unavailable


def test_crm_with_one_follow_up_has_it_too():
    row = run(methods="crm", covariate="age", common_effects=True).primary
    assert [each.term for each in row.coefficients if "age" in each.term] == ["age, centred, at all visits"]
