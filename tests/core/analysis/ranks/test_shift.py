"""The Mann-Whitney methods in a whole analysis, against SciPy and the definitions."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from support import REFERENCE, run

VISITS = pd.read_csv(REFERENCE / "synthetic" / "arms-and-visits.csv")
PAIN = {"control": "Usual care", "baseline": "pain_0", "visits": ["pain_6w", "pain_3m", "pain_6m"], "all_arms": True}


def of_values(*arms, **options):
    names = np.repeat(["Placebo", "Drug", "Other"][: len(arms)], [len(each) for each in arms])
    frame = pd.DataFrame({"arm": names, "post": np.concatenate(arms)})
    return run(frame, **{"baseline": None, "methods": "rank-post", "all_arms": len(arms) > 2} | options)


def notes(analysis):
    return " ".join(analysis.notes)


def with_sd(size, sd):
    values = stats.norm.ppf((np.arange(size) + 0.5) / size)
    return 50 + sd * values / values.std(ddof=1)


def test_changes_that_only_floating_point_parts_are_ties():
    pre, falls = np.array([5.1, 6.3, 7.7, 8.2, 9.4, 4.9, 5.6, 8.8]), np.array([2, 2, 1, 0, 2, 2, 3, 4])
    frame = pd.DataFrame({"arm": ["Placebo"] * 4 + ["Drug"] * 4, "pre": pre, "post": (pre - falls).round(1)})
    assert len(set((frame.post - frame.pre)[falls == 2])) > 1
    expected = stats.mannwhitneyu(-falls[4:], -falls[:4], use_continuity=False, method="asymptotic")
    found = run(frame, methods="rank-change").primary.to_dict()
    assert (found["u"], found["p_asymptotic"]) == pytest.approx((expected.statistic, expected.pvalue))
    assert (found["estimate"], found["ci_low"], found["ci_high"], found["se"], found["df"]) == (-1.5, -4, 0, None, None)


@pytest.mark.parametrize("scale", ["difference", "ratio"])
def test_every_pair_takes_bonferroni_on_values_carried_forward_as_measured(scale):
    options = {"methods": "rank-post", "compare": "pairs", "missing": "locf", "level": 0.9, "scale": scale}
    analysis = run(VISITS, followup="pain_6m", **PAIN, **options)
    values = VISITS[["pain_0", *PAIN["visits"]]].ffill(axis=1).pain_6m.dropna()
    by_arm = {arm: each.to_numpy() for arm, each in values.groupby(VISITS.arm)}
    assert len(analysis.treatments) == 3
    for row in (each.primary for each in analysis.treatments):
        left, right = by_arm[row.treatment], by_arm[row.against]
        every = np.sort(np.subtract.outer(left, right), axis=None)
        ranks = stats.rankdata(np.concatenate([left, right]))
        k = int(len(every) / 2 - stats.norm.isf(0.1 / 6) * np.sqrt(len(every) / len(ranks) * ranks.var(ddof=1)))
        assert (row.estimate, row.ci_low_adjusted, row.ci_high_adjusted) == (np.median(every), every[k - 1], every[-k])
        assert row.p_adjusted == pytest.approx(min(3 * stats.mannwhitneyu(left, right, use_continuity=False).pvalue, 1))
    test, expected = analysis.overall[-1].result, stats.kruskal(*by_arm.values())
    assert (test.chi_square, test.df1, test.p) == pytest.approx((expected.statistic, 2, expected.pvalue))


@pytest.mark.parametrize("method", ["rank-change", "rank-post", "win"])
def test_pools_and_the_average_keep_their_rows_and_say_why(method):
    active = [arm for arm in VISITS.arm.unique() if arm != "Usual care"]
    contrasts = [("Active", "Usual care"), tuple(active)]
    analysis = run(VISITS, followup="pain_6m", **PAIN, methods=method, pool=[("Active", *active)], contrast=contrasts)
    reasons = [row.unavailable or "" for row in analysis.comparisons]
    assert ["no pools" in reason for reason in reasons[:6]] == [True, False] * 3
    assert ["no average" in reason for reason in reasons[6:]] == [True, True]
    assert [(row.p > 0, row.adjusted) for row in analysis.comparisons[1:6:2]] == [(True, None)] * 3


@pytest.mark.parametrize("method", ["rank-change", "rank-post", "win"])
def test_clusters_have_no_rank_result(method):
    frame = VISITS.assign(clinic=VISITS.arm + (VISITS.id % 7).astype(str))
    analysis = run(frame, followup="pain_6m", **PAIN, primary=method, cluster="clinic")
    assert "assumes that people are independent" in analysis.primary.unavailable
    assert not [test for test in analysis.overall if test.method == method]


def test_two_arms_that_tie_leave_the_third_its_result():
    tied, other = (each.primary for each in of_values([0] * 6, [0] * 6, [0, 1, 2, 3, 4, 5]).treatments)
    assert "all the values tie" in tied.unavailable
    assert other.p_adjusted == pytest.approx(2 * 14 / 924)  # either arm holds all five, and one of seven zeros


def test_three_against_three_have_a_p_but_no_interval():
    analysis = of_values([1, 2, 3], [4, 5, 7])
    assert (analysis.primary.estimate, analysis.primary.p, analysis.primary.ci_low) == (3, 0.1, None)
    assert "the shift has no interval" in notes(analysis)


def test_an_interval_may_exist_where_the_adjusted_one_does_not():
    analysis = of_values([1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12])
    assert (analysis.primary.ci_low, analysis.primary.ci_high, analysis.primary.ci_low_adjusted) == (1, 7, None)
    assert "the shift has no adjusted interval" in notes(analysis)


def test_a_note_says_why_an_interval_touches_zero_beside_a_small_p():
    analysis = of_values(np.repeat([1, 2, 3], [20, 25, 5]), np.repeat([1, 2, 3], [10, 25, 15]))
    assert (analysis.primary.ci_low, analysis.primary.p < 0.05) == (0, True)
    assert "touches zero although p is below 0.05" in notes(analysis)
    assert "although" not in notes(of_values(np.arange(20), np.arange(20) + 9))


def test_a_note_says_why_an_interval_excludes_zero_beside_a_large_p():
    analysis = of_values([5, 5, 7, 7], [6, 6, 8, 8, 9, 9, 10, 10])
    assert (analysis.primary.ci_low > 0, analysis.primary.p > 0.05) == (True, True)
    assert "excludes zero although p is not below 0.05" in notes(analysis)


@pytest.mark.parametrize(
    ("sizes", "sd", "cautioned"),
    [
        ((12, 12), 1.95, False),
        ((12, 12), 2.05, True),
        ((12, 12), 0.48, True),
        ((12, 8), 1.3, True),
        ((12, 8), 1.2, False),
        ((12, 9), 1.3, False),
        ((12, 8), 0.6, False),
    ],
)
def test_unequal_spread_points_to_ancova_on_ranks(sizes, sd, cautioned):
    caution = of_values(with_sd(sizes[0], 1), with_sd(sizes[1], sd)).primary.caution
    assert ("Prefer ANCOVA on ranks" in (caution or "")) == cautioned


def test_a_short_scale_is_cautioned_by_the_spread_of_its_ranks():
    middle, ends = np.repeat([1, 2, 3, 4, 5], [7, 14, 18, 14, 7]), np.repeat([1, 2, 3, 4, 5], [17, 3, 1, 3, 17])
    assert ends.std(ddof=1) < 2 * middle.std(ddof=1)
    assert "more spread out" in of_values(middle, ends).primary.caution


def test_kruskal_wallis_is_cautioned_for_two_arms_that_no_row_compares():
    analysis = of_values(with_sd(12, 1), with_sd(12, 1.6), with_sd(12, 0.65))
    assert not any(row.caution for row in analysis.comparisons)
    assert "Kruskal-Wallis tests then find a difference too often" in notes(analysis)


def test_an_arm_of_one_is_cautioned_unless_its_p_is_exact():
    assert "only one person" in of_values(np.arange(40), [50]).primary.caution
    assert of_values(np.arange(39), [50]).primary.caution is None
