import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from prepost_core.model.messages.errors import CancelledError, SettingsError
from prepost_core.model.progress import no_progress
from prepost_core.model.settings.catalogue import COVARIANCES, VARIANCES
from prepost_core.model.settings.plan import Plan
from prepost_core.planning.design import SCENARIOS, Design, Goal
from prepost_core.planning.sample_size import plan_sizes, size_for
from prepost_core.planning.simulation import Simulation, simulate, simulation_of
from support import run

SAME, DIFFERENT = SCENARIOS["homogeneous"].design, SCENARIOS["heterogeneous-balanced"].design
PLAIN = Design(5, 10, (10, 10), (0.5, 0.5))
CLUSTERED = replace(PLAIN, cluster_size=8, icc=0.1)


def true_variance(design, method, sizes):
    """Wan's large-sample formulas for the ANCOVAs."""
    sd, rho, n = np.array([design.sd_followup, design.correlation, sizes])
    gap = np.diff(rho * sd)[0] ** 2
    return ((1 - rho**2) * sd**2 / n).sum() + gap * (
        1 / n.sum() if method == "ancova2" else ((n[::-1] / n.sum()) ** 2 / n).sum()
    )


def promised_and_reached(design, goal, trials):
    size = size_for(design, goal, goal.method)
    planned = simulation_of(design, goal, size)
    (found,) = simulate(replace(planned, trials=trials, plan=replace(planned.plan, methods=(goal.method,))))
    return size.power, found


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


# From 20,000 trials each: ancova1 hc2 and ancova2 ahc on the residual df, then on Bell and McCaffrey's.
@pytest.mark.parametrize(
    ("arms", "coverage"),
    [
        ((5, 5), (93.9, 95.7, 95.2, 96.9)),
        ((10, 10), (94.3, 95.0, 94.6, 95.4)),
        ((24, 8), (92.7, 92.7, 94.3, 95.5)),
        ((30, 15), (94.2, 94.3, 94.5, 94.9)),
    ],
)
def test_the_reference_coverage_table_for_small_arms(arms, coverage):
    plans = (Plan(("ancova1", "ancova2"), df=df) for df in ("residual", "bell-mccaffrey"))
    rows = [row for plan in plans for row in simulate(Simulation(DIFFERENT, arms, 60_000, plan))]
    for each, expected in zip(rows, coverage, strict=True):
        assert each.coverage == pytest.approx(expected / 100, abs=3 * each.coverage_mcse * 4**0.5 + 0.0005)


@pytest.mark.parametrize(("design", "ratio"), [(SAME, 1), (DIFFERENT, 2), (Design(8, 10, (10, 14), (0.6, 0.4)), 1)])
def test_the_planners_sizes_reach_their_power(design, ratio):
    for size in plan_sizes(design, Goal(ratio=ratio)):
        method = size.method
        trials = 2500 if method in ("rm", "crm") else 10_000
        (found,) = simulate(Simulation(design, (size.n_control, size.n_treatment), trials, Plan((method,), method)))
        assert found.power == pytest.approx(size.power, abs=3.3 * found.power_mcse)


@pytest.mark.parametrize("sizes", [(8, 8), (24, 8), (8, 24), (30, 15), (40, 10)])
@pytest.mark.parametrize("design", [DIFFERENT, Design(0, 14, (10, 20), (0.6, 0.6))])
def test_the_promised_power_holds_in_small_and_unequal_arms(design, sizes):
    design = replace(design, effect=3 * true_variance(design, "ancova1", sizes) ** 0.5)
    for method in ("ancova1", "anova-change", "anova-post"):
        promised, found = promised_and_reached(design, Goal(sizes=sizes, method=method), 20_000)
        assert promised == pytest.approx(found.power, abs=0.005 + 3 * found.power_mcse)


@pytest.mark.parametrize(
    ("design", "goal", "trials"),
    [
        (CLUSTERED, Goal(), 1500),
        (CLUSTERED, Goal(method="mixed"), 400),
        (replace(CLUSTERED, arms=3), Goal(method="anova-change", dropout=0.25), 1500),
        (replace(PLAIN, arms=4), Goal(), 2000),
        (replace(PLAIN, effect=1, margin=6, better="lower"), Goal(power=0.9, ratio=2), 10_000),
        (replace(PLAIN, effect=1, margin=8, hypothesis="equivalence"), Goal(alpha=0.1), 10_000),
        (DIFFERENT, Goal(ratio=2, population="homogeneous"), 10_000),
    ],
)
def test_planned_clusters_arms_and_margins_reach_their_power(design, goal, trials):
    promised, found = promised_and_reached(design, goal, trials)
    assert promised >= goal.power
    assert found.power == pytest.approx(promised, abs=3.3 * found.power_mcse)


def test_equal_arms_have_the_family_wise_error():
    (found,) = simulate(Simulation(replace(PLAIN, effect=0, arms=4), (30, 30), 5000, Plan(("ancova1",))))
    assert found.any_power == pytest.approx(0.05, abs=3 * found.any_power_mcse)
    assert found.coverage == pytest.approx(1 - found.any_power)
    assert found.power < 0.03


EVERY_ESTIMATOR = Plan(variance=tuple(name for name in VARIANCES if name != "bootstrap"), covariance=tuple(COVARIANCES))


@pytest.mark.parametrize(
    ("design", "sizes", "options"),
    [
        (DIFFERENT, (7, 12), {}),
        (replace(DIFFERENT, arms=3), (9, 12), {"all_arms": True}),
        (replace(CLUSTERED, arms=3), (32, 40), {"all_arms": True, "cluster": "cluster"}),
    ],
)
def test_a_simulated_trial_opened_as_data_gives_the_simulators_numbers(design, sizes, options):
    plan = EVERY_ESTIMATOR
    simulation = Simulation(design, sizes, 5000, plan)
    frame = pd.read_csv(io.StringIO(simulation.trial_csv(simulation.batch + 4)))
    columns = {"control": "Control", "baseline": "baseline", "followup": "followup"}
    analysis = run(frame, **columns, variance=("default", *plan.variance), covariance="all", **options)
    single = {
        (row.method, row.variance, row.covariance, row.contrast.left.arms[0]): pytest.approx(
            (row.estimate, row.se, row.df), rel=1e-6
        )
        for row in analysis.comparisons
        if not row.unavailable
    }
    batched = {
        (fit.method, fit.variance, fit.covariance, arm + 1): (
            found.effects[3, arm],
            found.covariance[3, arm, arm] ** 0.5,
            np.broadcast_to(found.df, found.effects.shape)[3, arm],
        )
        for fit, found in simulation.draw(1, 6).estimates(simulation.specifications, plan, no_progress)
        for arm in range(design.arms - 1)
    }
    assert batched == single


def test_what_takes_people_as_independent_is_named_and_left_out():
    simulation = Simulation(CLUSTERED, (32, 32), 5, Plan(("ancova1", "crm"), variance=("ols",)))
    assert [(row.method, row.variance) for row in simulate(simulation)] == [("ancova1", "cr2")]
    assert simulation.notes == [
        "cRM does not suit this design.",
        "Standard errors that take people as independent are left out.",
    ]
    with pytest.raises(SettingsError, match="None of these methods"):
        simulate(replace(simulation, plan=Plan(("crm",))))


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


@pytest.mark.parametrize("method", ["win", "rank-change", "rank-post", "logistic", "proportions"])
@pytest.mark.parametrize("design", [PLAIN, replace(PLAIN, cluster_size=5, icc=0.1)])
def test_a_method_of_ranks_or_events_is_refused_and_never_swapped_for_another(design, method):
    assert method not in design.methods
    with pytest.raises(SettingsError, match="Choose methods that compare means"):
        simulate(Simulation(design, (20, 20), 10, Plan((method,))))
