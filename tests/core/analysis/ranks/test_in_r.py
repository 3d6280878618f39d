"""The exported script gives the rank methods' numbers, with coin, sandwich and clubSandwich."""

import numpy as np
import pandas as pd
import pytest

from in_r import assert_agreement, compared_in_r
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.plan import Plan
from support import REFERENCE, findings_of, settings_for

RANKS = "win", "rank-change", "rank-post"
VISITS = REFERENCE / "synthetic" / "arms-and-visits.csv"


def assert_reproduced(findings, folder):
    figures = compared_in_r(findings, folder)
    ours = figures[figures.index.str.match(r"1 (win|rank-)")]
    assert ours.r.to_dict() == pytest.approx(ours.prepost.to_dict(), rel=1e-7)  # the adjusted ones too
    rows = [row for row in findings.analyses[0].comparisons if row.method in RANKS and not row.unavailable]
    assert ours.index.str.endswith(" estimate").sum() == len(rows)
    assert_agreement(figures[~figures.note.str.contains("random")])
    return ours


@pytest.mark.parametrize(("scale", "missing"), [("difference", "complete"), ("ratio", "locf")])
def test_every_pair_at_every_visit_with_covariates_and_blanks(tmp_path, scale, missing):
    data = pd.read_csv(VISITS)
    data.loc[[4, 9], "pain_0"] = data.loc[[11, 20], "age"] = data.loc[30:35, "site"] = np.nan
    outcome = Outcome("pain_0", "pain_6m", visits=("pain_6w", "pain_3m", "pain_6m"), scale=scale)
    roles = {"control": "Usual care", "compare": "pairs", "covariates": ("age",), "factors": ("site",)}
    settings = settings_for(outcome, Plan(RANKS, missing=missing, imputations=20), **roles)
    ours = assert_reproduced(findings_of(data.to_csv(index=False), settings), tmp_path)
    assert ours.index.str.endswith("p_adjusted").sum() == 27
    assert ours.index.str.endswith("all arms chi_square").sum() == 6


@pytest.mark.parametrize("baseline", ["pre", None])
def test_small_tied_arms_of_which_some_have_no_result(tmp_path, baseline):
    random = np.random.default_rng(1)
    arms = np.repeat(["Placebo", "Drug", "Few", "One", "Top"], [14, 11, 3, 1, 5])
    pre, post = random.integers(1, 6, (2, len(arms))) + 0.1
    site = np.where(arms == "Few", "Own", random.choice(["N", "S"], len(arms)))
    frame = pd.DataFrame({"arm": arms, "pre": pre, "post": np.where(arms == "Top", 7, post), "site": site})
    frame.loc[0, "site"] = "Lone"
    settings = settings_for(Outcome(baseline, "post"), Plan(RANKS, level=0.9), compare="pairs", factors=("site",))
    findings = findings_of(frame.to_csv(index=False), settings)
    assert any(row.unavailable for row in findings.analyses[0].comparisons)
    assert len(assert_reproduced(findings, tmp_path)) > 80
