from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

from prepost_core.model.messages.errors import SettingsError
from prepost_core.planning.cautions import plan_cautions
from prepost_core.planning.design import SCENARIOS, Design, Goal
from prepost_core.planning.pilot import design_from
from prepost_core.planning.sample_size import plan_sizes
from support import REFERENCE, R, run

SAME, DIFFERENT = SCENARIOS["homogeneous"].design, SCENARIOS["heterogeneous-balanced"].design
PLAIN = Design(5, 10, (10, 10), (0.5, 0.5))
CLUSTERED = replace(PLAIN, cluster_size=20, icc=0.05)


def sizes(design=SAME, **goal):
    return {size.method: size for size in plan_sizes(design, Goal(**goal))}


def two_sided(noncentrality, df, critical=None):
    critical = critical or stats.t.ppf(0.975, df)
    return stats.ncf.sf(critical**2, 1, df, noncentrality**2)


def test_sizes_and_power_match_r():
    expected = R["power"]
    found = {method: size.n_control for method, size in sizes().items()}
    assert (found["anova-post"], found["anova-change"], found["ancova1"]) == (expected["post"], expected["change"], 77)
    assert sizes(power=0.9, alpha=0.01)["rm"].n_treatment == expected["change_90_at_1_percent"]
    assert sizes(sizes=(50, 50))["anova-post"].power == pytest.approx(expected["post_at_50"])


def test_large_arms_come_close_to_the_large_sample_formula():
    unequal = sizes(DIFFERENT, sizes=(60, 120))
    assert (unequal["ancova1"].power, unequal["crm"].power) == pytest.approx(
        (R["power"]["ancova1_60_120"], R["power"]["ancova2_60_120"]), abs=0.002
    )


def test_ordinary_ancova_has_its_exact_power():
    """Given the baselines, t is noncentral, and their imbalance follows an F distribution."""
    exact, _ = integrate.quad(
        lambda f: stats.f.pdf(f, 1, 28) * two_sided(10 / np.sqrt(75 * (1 / 15 + 1 / 15) * (1 + f / 28)), 27), 0, np.inf
    )
    found = sizes(replace(PLAIN, effect=10), sizes=(15, 15), population="homogeneous")
    assert found["ancova1"].power == pytest.approx(exact, abs=3e-4)


def test_equal_clusters_are_a_t_test_on_their_means():
    se = np.sqrt(2 * 100 * (0.05 + 0.95 / 20) / 7)
    assert sizes(CLUSTERED, sizes=(140, 140))["anova-post"].power == pytest.approx(two_sided(5 / se, 12))
    thinned = np.sqrt(2 * 100 * (0.05 + 0.95 / 15) / 7)
    assert sizes(CLUSTERED, sizes=(140, 140), dropout=0.25)["anova-post"].power == pytest.approx(
        two_sided(5 / thinned, 12)
    )
    needed = sizes(CLUSTERED)
    assert set(needed) == {"ancova1", "mixed", "anova-change", "anova-post"}
    assert [size.n_control % 20 for size in needed.values()] == [0] * 4


def test_several_arms_take_dunnetts_critical_value():
    critical = 2.4099  # from mvtnorm, for three comparisons, correlation 0.5 and 60 df
    found = sizes(replace(PLAIN, effect=11, arms=4), sizes=(16, 16), population="homogeneous")["anova-post"]
    assert found.power == pytest.approx(two_sided(11 / np.sqrt(200 / 16), 60, critical), abs=2e-4)


@pytest.mark.parametrize(("better", "effect", "room"), [("lower", 0, 6), ("lower", 1, 5), ("higher", 1, 7)])
def test_non_inferiority_is_a_one_sided_t_test(better, effect, room):
    found = sizes(replace(PLAIN, effect=effect, margin=6, better=better), sizes=(40, 40))["anova-post"]
    assert found.power == pytest.approx(stats.nct.sf(stats.t.ppf(0.975, 78), 78, room / np.sqrt(5)))


def test_equivalence_is_two_one_sided_tests():
    def inside(square):
        reach = stats.t.ppf(0.975, 78) * np.sqrt(square / 78)
        return stats.chi2.pdf(square, 78) * max(
            stats.norm.cdf(7 / 5**0.5 - reach) - stats.norm.cdf(reach - 9 / 5**0.5), 0
        )

    found = sizes(replace(PLAIN, effect=1, margin=8, hypothesis="equivalence"), sizes=(40, 40))["anova-post"]
    assert found.power == pytest.approx(integrate.quad(inside, 0, 300)[0])


def test_ratio_and_dropout():
    doubled = sizes(ratio=2)["ancova1"]
    assert doubled.n_treatment == 2 * doubled.n_control
    assert sizes(sizes=(doubled.n_control - 1, doubled.n_treatment - 2))["ancova1"].power < 0.8 <= doubled.power
    assert sizes(dropout=0.3)["ancova1"].n_control == 110  # 77 / 0.7


@pytest.mark.parametrize(
    ("design", "goal", "words"),
    [
        (replace(SAME, effect=0), {}, "effect of zero"),
        (replace(SAME, effect=1e-5), {}, "larger effect"),
        (replace(SAME, correlation=(1, 1)), {}, "between −1 and 1"),
        (replace(SAME, sd_baseline=float("nan")), {}, "above zero"),
        (SAME, {"power": 80}, "such as 0.8"),
        (SAME, {"sizes": (1, 9)}, "from 3"),
        (replace(SAME, arms=13), {}, "2 to 12 arms"),
        (replace(CLUSTERED, icc=1), {}, "below 1"),
        (CLUSTERED, {"sizes": (100, 110)}, "Enter 100 or 120"),
        (CLUSTERED, {"method": "crm"}, "cRM does not suit a cluster trial"),
        (SAME, {"method": "mixed"}, "without clusters"),
        (replace(PLAIN, margin=2), {}, "lower or higher"),
        (replace(PLAIN, margin=5, better="lower"), {}, "beyond the margin"),
    ],
)
def test_impossible_plans(design, goal, words):
    with pytest.raises(SettingsError, match=words):
        sizes(design, **goal)


@pytest.mark.parametrize(
    ("design", "goal", "words"),
    [
        (SAME, {}, "0.9 is optimistic"),
        (replace(PLAIN, effect=20), {}, "under 10 people"),
        (replace(CLUSTERED, effect=10), {}, "under 6 clusters"),
        (replace(CLUSTERED, effect=2, icc=0), {}, "no allowance"),
        (DIFFERENT, {"ratio": 2, "population": "homogeneous"}, "intervals will be wrong"),
        (replace(DIFFERENT, cluster_size=10, icc=0.1), {"ratio": 0.5, "method": "mixed"}, "intervals will be wrong"),
    ],
)
def test_cautions(design, goal, words):
    assert words in " ".join(plan_cautions(design, Goal(**goal), sizes(design, **goal)[Goal(**goal).method]))
    assert plan_cautions(PLAIN, Goal(), sizes(PLAIN)["ancova1"]) == []


def test_inputs_from_open_data():
    design, dropout = design_from(run())
    assert design.correlation == pytest.approx([arm["correlation"] for arm in R["arms"]])
    assert design.sd_followup == pytest.approx([arm["followup"]["sd"] for arm in R["arms"]])
    assert dropout == pytest.approx(28 / 130)


def test_inputs_from_a_cluster_trial():
    data = pd.read_csv(REFERENCE / "synthetic" / "clusters.csv")
    analysis = run(data, control="Usual care", baseline="sbp_0", followup="sbp_12m", cluster="clinic")
    design, _ = design_from(analysis)
    assert design.cluster_size == round(len(data) / data.clinic.nunique())
    assert design.icc == max(analysis.clusters.plain_icc, analysis.clusters.adjusted_icc)
