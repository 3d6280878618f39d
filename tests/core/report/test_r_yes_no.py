"""The R script of yes/no outcomes, and of values that were filled in once."""

import pytest

from in_r import assert_agreement, compared_in_r
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from support import REFERENCE, findings_of, settings_for

ARMS_AND_VISITS = REFERENCE / "synthetic" / "arms-and-visits.csv"
PAIN = {"baseline": "pain_0", "followup": "pain_6m", "visits": ("pain_6w", "pain_3m", "pain_6m")}


def pain_findings(plan, roles=None, **outcome):
    roles = {"control": "Usual care", "all_arms": True} | (roles or {})
    return findings_of(ARMS_AND_VISITS, settings_for(Outcome(**PAIN | outcome), plan, **roles))


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_r_carries_values_forward(tmp_path, scale):
    plan = Plan(methods=("ancova1", "anova-change", "anova-post"), missing="locf", imputations=50)
    findings = pain_findings(plan, {"factors": ("site",)}, scale=scale)
    assert sum(findings.analyses[0].primary.record.filled_once) > 10
    figures = compared_in_r(findings, tmp_path)
    assert_agreement(figures[~figures.note.str.contains("random")])
    assert figures.index.str.contains("locf: ancova1").any()
