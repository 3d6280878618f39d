import io
from dataclasses import replace

import pandas as pd
import pytest

from prepost_core.model.catalogue import COVARIANCES, VARIANCES
from prepost_core.model.errors import CancelledError, SettingsError
from prepost_core.model.progress import no_progress
from prepost_core.model.settings import Plan
from prepost_core.planning.design import SCENARIOS, Design, Goal
from prepost_core.planning.power import design_from, plan_sizes, true_variance
from prepost_core.planning.simulation import Simulation, estimate_batch, simulate
from support import R, row, run

SAME, DIFFERENT = SCENARIOS["homogeneous"].design, SCENARIOS["heterogeneous-balanced"].design


def sizes(design=SAME, **goal):
    return {size.method: size for size in plan_sizes(design, Goal(**goal))}


def test_sizes_and_power_match_r():
    expected = R["power"]
    found = {method: size.n_control for method, size in sizes().items()}
    assert (found["anova-post"], found["anova-change"], found["ancova1"]) == (expected["post"], expected["change"], 77)
    assert sizes(power=0.9, alpha=0.01)["rm"].n_treatment == expected["change_90_at_1_percent"]
    assert sizes(sizes=(50, 50))["anova-post"].power == pytest.approx(expected["post_at_50"])
    unequal = sizes(DIFFERENT, sizes=(60, 120))
    assert (unequal["ancova1"].power, unequal["crm"].power) == pytest.approx(
        (expected["ancova1_60_120"], expected["ancova2_60_120"])
    )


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
    ],
)
def test_impossible_plans(design, goal, words):
    with pytest.raises(SettingsError, match=words):
        sizes(design, **goal)


def test_inputs_from_open_data():
    design, dropout = design_from(run(), 3)
    assert design.correlation == pytest.approx([arm["correlation"] for arm in R["arms"]])
    assert design.sd_followup == pytest.approx([arm["followup"]["sd"] for arm in R["arms"]])
    assert dropout == pytest.approx(28 / 130)


# From 200,000 trials each: ancova1 ols and hc2, then ancova2 ols, hc2 and ahc.
@pytest.mark.parametrize(
    ("design", "arms", "coverage"),
    [
        (SAME, (90, 90), (95.0, 95.0, 95.0, 95.0, 95.0)),
        (DIFFERENT, (90, 90), (95.0, 95.0, 94.7, 94.6, 95.0)),
        (DIFFERENT, (60, 120), (97.6, 95.0, 97.5, 94.6, 95.0)),
        (DIFFERENT, (120, 60), (90.7, 94.8, 90.3, 94.6, 94.9)),
    ],
)
def test_the_reference_coverage_table(design, arms, coverage):
    rows = simulate(Simulation(design, arms, 100_000, Plan(("ancova1", "ancova2"), variance=("ols", "hc2", "ahc"))))
    found = {(each.method, each.variance): each for each in rows}
    order = [("ancova1", "ols"), ("ancova1", "hc2"), ("ancova2", "ols"), ("ancova2", "hc2"), ("ancova2", "ahc")]
    for key, expected in zip(order, coverage, strict=True):
        each = found[key]
        # Three Monte Carlo errors of the difference, and the table's rounding.
        assert each.coverage == pytest.approx(expected / 100, abs=3 * each.coverage_mcse * 1.5**0.5 + 0.0005)
        assert abs(each.bias) < 4 * each.bias_mcse
        assert each.sd == pytest.approx(true_variance(design, each.method, arms) ** 0.5, rel=0.012)


@pytest.mark.parametrize(("design", "ratio"), [(SAME, 1), (DIFFERENT, 2), (Design(8, 10, (10, 14), (0.6, 0.4)), 1)])
def test_the_planners_sizes_reach_their_power(design, ratio):
    for method, size in sizes(design, ratio=ratio).items():
        trials = 2500 if method in ("rm", "crm") else 10_000
        (found,) = simulate(Simulation(design, (size.n_control, size.n_treatment), trials, Plan((method,), method)))
        assert found.power == pytest.approx(size.power, abs=3.3 * found.power_mcse)


def test_a_simulated_trial_opened_as_data_gives_the_simulators_numbers():
    plan = Plan(variance=tuple(name for name in VARIANCES if name != "bootstrap"), covariance=tuple(COVARIANCES))
    simulation = Simulation(DIFFERENT, (7, 12), 5000, plan)
    frame = pd.read_csv(io.StringIO(simulation.trial_csv(simulation.batch + 4)))
    analysis = run(
        frame, control="Control", baseline="baseline", followup="followup", variance=plan.variance, covariance="all"
    )
    batched = list(estimate_batch(simulation.draw(1, 30), 7, plan, 1, no_progress))
    assert len(batched) == len(analysis.results)
    for fit, estimates, variances, _ in batched:
        single = row(analysis, fit.method, fit.variance, fit.covariance)
        assert (estimates[3], variances[3] ** 0.5) == pytest.approx((single.estimate, single.se), rel=1e-6)


def test_the_bootstrap_can_be_simulated():
    (found,) = simulate(
        Simulation(DIFFERENT, (60, 120), 150, Plan(("ancova2",), "ancova2", variance=("bootstrap",), resamples=200))
    )
    assert found.mean_se == pytest.approx(true_variance(DIFFERENT, "ancova2", (60, 120)) ** 0.5, rel=0.03)


def test_progress_and_cancel():
    shares = []

    def watch(task, share):
        shares.append(share)
        if share > 0.2:
            raise CancelledError

    with pytest.raises(CancelledError):
        simulate(Simulation(SAME, (90, 90), 10_000, Plan(("ancova1",))), watch)
    assert shares == sorted(shares)
