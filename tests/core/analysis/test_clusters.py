import numpy as np
import pandas as pd
import pytest

from fitting import fitted
from prepost_core.model.trial import Clusters, Trial
from support import random_trial, row, run


def cluster_trial(clusters=12, size=8, between=3.0, seed=1):
    generator, clinic = np.random.default_rng(seed), np.repeat(np.arange(clusters), size)
    pre = generator.normal(140, 10, len(clinic))
    post = 0.6 * pre + between * generator.normal(size=clusters)[clinic] + generator.normal(0, 5, len(clinic))
    columns = {"arm": np.where(clinic % 2, "Drug", "Placebo"), "clinic": clinic, "pre": pre, "post": post}
    return pd.DataFrame(columns).assign(sex=generator.choice(["F", "M"], len(clinic)))


def said(analysis):
    return " ".join(analysis.notes)


def test_clusters_of_one_give_hc2():
    frame = random_trial(1).reset_index().assign(sex=["F", "M"] * 25)
    clustered, plain = run(frame, cluster="index", subgroup="sex"), run(frame, df="bell-mccaffrey", subgroup="sex")
    for method in ("ancova1", "anova-change", "anova-post"):
        ours, hc2 = row(clustered, method, "cr2"), row(plain, method, "hc2")
        assert (ours.estimate, ours.se, ours.df) == pytest.approx((hc2.estimate, hc2.se, hc2.df))
    assert clustered.first.subgroups.interaction_p == pytest.approx(plain.first.subgroups.interaction_p)


def test_cr2_covers_with_seven_clusters_an_arm():
    generator, trials, covered = np.random.default_rng(2026), 800, 0
    for _ in range(trials):
        clinic = np.repeat(np.arange(14), generator.integers(5, 11, 14) * 2)
        baseline, noise = generator.standard_normal((2, len(clinic)))
        followup = baseline + noise + 0.4 * generator.standard_normal(14)[clinic]
        trial = Trial(("Placebo", "Drug"), clinic % 2, baseline, followup[None], clinic, clusters=Clusters("", clinic))
        covered += fitted(trial, "ancova1").results[0].p > 0.05
    assert covered / trials == pytest.approx(0.95, abs=3 * (0.95 * 0.05 / trials) ** 0.5)


def test_counts_sizes_and_the_correlation_of_equal_clusters_are_the_anovas():
    frame = cluster_trial()
    analysis, means = run(frame, cluster="clinic"), frame.groupby(["arm", "clinic"]).post.mean()
    within, of_means = frame.groupby("clinic").post.var().mean(), means.groupby("arm").var().mean()
    assert analysis.clusters.plain_icc == pytest.approx((of_means - within / 8) / (of_means + within * 7 / 8))
    assert [(each.clusters, each.smallest, each.largest) for each in analysis.clusters.by_arm] == [(6, 8, 8)] * 2
    low, high = analysis.arms[0].followup.interval
    assert (high - low) / 2 == pytest.approx(2.570582 * means["Placebo"].sem())


def test_whatever_takes_people_as_independent_is_unavailable():
    frame = cluster_trial()
    frame.loc[::9, "post"] = np.nan
    analysis = run(frame, cluster="clinic", methods="all", variance="all", sensitivity=True, standardised=True)
    for each in (*analysis.results, *list(analysis.first.sensitivity.by_approach.values())[1:]):
        sound = each.method == "mixed" or (
            each.variance == "cr2" and each.record.missing == "complete" and each in analysis.results
        )
        assert sound == ("assumes that people are independent" not in (each.unavailable or ""))
    assert "independent" in analysis.first.standardised.reason
    assert "independent" in run(frame, cluster="clinic", missing="impute").primary.unavailable
    assert not {"mixed", "cr2"} & {
        name for r in run(frame, methods="all", variance="all").results for name in (r.method, r.variance)
    }


def test_no_variance_between_clusters_is_ols_with_a_caution():
    frame = cluster_trial(between=0, seed=3)
    frame["post"] -= 0.9 * (frame.post - 0.6 * frame.pre).groupby(frame.clinic).transform("mean")
    mixed, ols = row(run(frame, cluster="clinic"), "mixed"), run(frame, variance="ols").primary
    assert (mixed.estimate, mixed.se, mixed.df) == pytest.approx((ols.estimate, ols.se, ols.df))
    assert "CR2" in mixed.caution


def test_the_mixed_model_is_cautioned_when_the_arms_have_unequal_numbers_of_clusters():
    frame = cluster_trial(24)
    assert row(run(frame, cluster="clinic"), "mixed").caution is None
    fewer = frame[(frame.arm == "Placebo") | (frame.clinic < 12)]
    assert "unequal numbers of clusters" in row(run(fewer, cluster="clinic"), "mixed").caution


def test_few_clusters_bring_a_warning_and_one_no_result():
    assert "only 5 clusters" in said(run(cluster_trial(10), cluster="clinic"))
    analysis = run(cluster_trial(3), cluster="clinic")
    assert all("“Drug” has only one cluster" in row(analysis, method).unavailable for method in ("ancova1", "mixed"))


def test_blanks_are_clusters_of_one_and_restarting_numbers_can_be_kept_apart():
    frame = cluster_trial()
    analysis = run(frame.assign(clinic=frame.clinic.mask(frame.index < 2)), cluster="clinic")
    assert analysis.clusters.clusters == 14
    assert "2 people with a blank “clinic” each counted as a cluster of one" in said(analysis)
    restarting = frame.assign(clinic=frame.clinic // 2)
    assert "may restart in each arm" in said(run(restarting, cluster="clinic"))
    apart = run(restarting, cluster="clinic", clusters_restart=True).primary
    assert apart.se == pytest.approx(run(frame, cluster="clinic").primary.se)
