"""Every pair, pools, named contrasts and the factorial, against SciPy, statsmodels and identities."""

import json
import pickle
from dataclasses import astuple
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

from prepost_core import DataError, SettingsError, analyze
from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_gui.cli import main
from reports import CLINICS, FACTORIAL, VISITS, factorial_trial
from support import run

ARMS = ["Usual care", "Exercise", "Exercise and CBT"]
ANY = {"Any exercise": ARMS[1:]}


def pain(**options):
    columns = {"arm": "arm", "control": ARMS[0], "baseline": "pain_0", "followup": "pain_6m"}
    return analyze(pd.read_csv(VISITS), **columns | options)


def primaries(analysis):
    return [each.primary for each in analysis.treatments]


def test_the_pairs_of_a_plain_anova_are_scipys_tukey_test():
    frame = factorial_trial()
    rows = primaries(run(frame, compare="pairs", methods="anova-post", population="homogeneous"))
    arms = ["Placebo", "A", "A and B", "B"]
    expected = stats.tukey_hsd(*(frame.post[frame.arm == arm] for arm in arms))
    interval = expected.confidence_interval()
    for row, (earlier, later) in zip(rows, combinations(range(4), 2), strict=True):
        assert (row.treatment, row.against) == (arms[later], arms[earlier])
        assert row.estimate == pytest.approx(expected.statistic[later, earlier])
        assert row.p_adjusted == pytest.approx(expected.pvalue[later, earlier], rel=1e-5)
        assert row.ci_low_adjusted == pytest.approx(interval.low[later, earlier], rel=1e-5)


def test_a_copy_of_a_trial_keeps_tukeys_adjustment():
    analysis = pain(compare="pairs", methods="ancova1", scale="ratio")
    trial, outcome = pickle.loads(pickle.dumps((analysis.trial, analysis.outcome)))
    assert analyse_trial(trial, outcome, analysis.plan).comparisons == analysis.comparisons


@pytest.mark.parametrize(
    "options",
    [
        {"methods": "all", "variance": "ols,hc2,hc3,ahc,kr,empirical", "covariate": "age"},
        {"visits": ["pain_6w", "pain_3m", "pain_6m"], "scale": "ratio"},
        {"missing": "weight", "methods": "ancova1,ancova2"},
    ],
)
def test_a_pair_is_what_the_other_control_would_give(options):
    pairs = [row for row in pain(compare="pairs", **options).comparisons if row.against == "Exercise"]
    other = pain(all_arms=True, control="Exercise", **options).comparisons
    other = [row for row in other if row.treatment == "Exercise and CBT"]
    assert len(pairs) == len(other) > 1
    for row, expected in zip(pairs, other, strict=True):
        assert astuple(row.effect) == pytest.approx(astuple(expected.effect), rel=1e-6)
        assert (row.n_control, row.n_treatment) == (expected.n_control, expected.n_treatment)


def test_so_it_is_with_clusters():
    frame, options = pd.read_csv(CLINICS), {"baseline": "sbp_0", "followup": "sbp_12m", "cluster": "clinic"}
    pairs = run(frame, control="Usual care", compare="pairs", methods="ancova1,mixed", **options).comparisons
    last = pairs[-1]
    other = run(frame, control=last.against, all_arms=True, methods="ancova1,mixed", **options).comparisons
    expected = [astuple(row.effect) for row in other if row.treatment == last.treatment]
    assert np.array([astuple(row.effect) for row in pairs[2::3]]) == pytest.approx(np.array(expected), rel=1e-6)


def test_a_pool_is_the_plain_average_of_its_arms_and_is_not_adjusted():
    each = primaries(pain(all_arms=True, missing="impute"))
    pooled = pain(pool=ANY, contrast=["Any exercise", "Usual care"], missing="impute").primary
    assert pooled.estimate == pytest.approx(np.mean([row.estimate for row in each]))
    assert pooled.n_treatment == sum(row.n_treatment for row in each)
    assert pooled.p_adjusted is None


def test_a_factorial_is_the_regression_on_its_two_treatments_and_their_product():
    frame = factorial_trial()
    coded = frame.assign(a=frame.arm.str.contains("A") - 0.5, b=frame.arm.str.contains("B") - 0.5)
    fit = smf.ols("post ~ a * b + pre", coded).fit(cov_type="HC2")
    rows = primaries(run(frame, **FACTORIAL))
    assert [(row.treatment, row.against) for row in rows] == [
        ("Any A", "No A"),
        ("Any B", "No B"),
        ("interaction", None),
    ]
    assert [row.estimate for row in rows] == pytest.approx(fit.params[["a", "b", "a:b"]].tolist())
    assert [row.se for row in rows] == pytest.approx(fit.bse[["a", "b", "a:b"]].tolist())


def test_contrasts_that_do_not_cross_have_no_interaction():
    analysis = run(factorial_trial(), pool=FACTORIAL["pool"], contrast=[("Any A", "No A"), ("B", "Placebo")])
    assert len(analysis.treatments) == 2


def test_the_interaction_takes_no_margin_and_no_part_in_holm():
    *main_effects, interaction = run(factorial_trial(), **FACTORIAL, holm=True, margin=3, better="lower").treatments
    assert (interaction.margin, interaction.holm_p) == (None, None)
    smallest = min(main_effects, key=lambda each: each.primary.p)
    assert smallest.holm_p == pytest.approx(2 * smallest.primary.p)
    assert all(each.margin.holm_p for each in main_effects)


def test_a_margin_at_tukeys_limit_has_p_at_the_level_of_the_test():
    limit = pain(compare="pairs").treatments[2].primary.ci_high_adjusted
    assert pain(compare="pairs", margin=limit, better="lower").treatments[2].margin.p == pytest.approx(0.025)


def test_subgroups_of_a_pair_come_from_its_two_arms_either_way_round_and_a_pool_has_none():
    alone = pain(control="Exercise and CBT", treatment="Exercise", subgroup="site").first.subgroups
    contrasts = [("Exercise", "Exercise and CBT"), ("Any exercise", "Usual care")]
    pair, pooled = (each.subgroups for each in pain(pool=ANY, contrast=contrasts, subgroup="site").treatments)
    assert pair.interaction_p == pytest.approx(alone.interaction_p)
    for level, row in pair.by_level.items():
        assert astuple(row.effect) == pytest.approx(astuple(alone.by_level[level].effect))
    assert not pooled.by_level
    assert "not for a pool" in pooled.interaction_p.reason


def test_a_pools_tipping_point_is_the_shift_that_brings_its_interval_to_zero():
    options = {"pool": ANY, "contrast": ["Any exercise", "Usual care"], "missing": "impute", "methods": "ancova1"}
    point = pain(**options).first.sensitivity.tipping
    assert pain(**options, delta=point.shift).primary.ci_high == pytest.approx(0, abs=1e-8)


def test_an_arm_with_no_values_costs_only_its_own_pairs_and_leaves_tukeys_range():
    frame = factorial_trial()
    rows = primaries(run(frame.assign(post=frame.post.mask(frame.arm == "B")), compare="pairs"))
    assert ["B" in (row.treatment, row.against) for row in rows] == [bool(row.unavailable) for row in rows]
    without = primaries(run(frame[frame.arm != "B"], compare="pairs"))
    assert [row.p_adjusted for row in rows if row.p] == pytest.approx([row.p_adjusted for row in without])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (
            {"pool": {"Any": ["Exercise", "Yoga"]}, "contrast": ["Any", "Usual care"]},
            "holds “Yoga”, which is not among",
        ),
        ({"pool": ANY, "contrast": ["Any exercise", "Exercise"]}, "“Exercise” is on both sides"),
        ({"contrast": ["Exercise", "exercise"]}, "on both sides"),
        ({"contrast": ["Yoga", "Exercise"]}, "“Yoga”, which is neither a pool nor among the arms"),
        ({"contrast": ARMS[1:], "treatment": "Exercise"}, "“Exercise and CBT”, which is neither"),
        ({"contrast": [ARMS[:2], ARMS[1::-1]]}, "repeats an earlier comparison"),
        ({"pool": ANY}, "compared with nothing"),
        ({"pool": {"Any": ["Exercise", "Exercise"]}, "contrast": ["Any", "Usual care"]}, "two or more different arms"),
        ({"pool": {"Exercise": ARMS[1:]}, "contrast": ARMS[:2]}, "already the name of an arm"),
        ({"compare": "pairs", "contrast": ARMS[:2]}, "either every pair"),
    ],
)
def test_a_bad_pool_or_contrast_is_named(options, message):
    with pytest.raises(DataError, match=message):
        pain(**options)


@pytest.mark.parametrize("options", [{"compare": "all"}, {"contrast": ARMS}])
def test_a_malformed_option_is_refused(options):
    with pytest.raises(SettingsError):
        pain(**options)


def test_the_released_keys_are_of_the_first_contrast_and_a_study_keeps_them_all(capsys, tmp_path):
    columns = ["--arm=arm", "--control=Usual care", "--baseline=pain_0", "--followup=pain_6m", "--json"]
    contrasts = ["--contrast", *ARMS[:0:-1], "--pool", "Any", *ARMS[1:], "--contrast", "Any", ARMS[0]]
    assert main(["analyze", str(VISITS), *columns, *contrasts, f"--save={tmp_path / 'a.prepost'}"]) == 0
    output = json.loads(capsys.readouterr().out)
    assert [arm["label"] for arm in output["arms"]] == ARMS[1:]
    against, treated = (mean["estimate"] for mean in output["adjusted_means"]["means"])
    assert output["primary"]["estimate"] == pytest.approx(treated - against)
    assert [each["against"] for each in output["treatments"]] == ["Exercise", "Usual care"]
    assert main(["analyze", str(tmp_path / "a.prepost"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == output
