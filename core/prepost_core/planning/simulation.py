"""Many trials drawn from a design, and how each method fares in them."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from prepost_core.analysis.additions.margins import acceptable_range
from prepost_core.analysis.fitting.inference import critical_t
from prepost_core.engines.multiplicity.dunnett import Dunnett
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification, check_plan, default_variance, resolved, specifications
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import listed, verb
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.catalogue import DEFAULT
from prepost_core.model.settings.plan import Plan
from prepost_core.planning.batch_fits import Batch, Estimates
from prepost_core.planning.design import Design, Goal, suits
from prepost_core.planning.sample_size import Size

MAX_TRIALS = 10_000_000
MAX_ARM = 1_000_000
_BATCH_PEOPLE = 1 << 17
_BATCH_TRIALS = 2000


@dataclass(frozen=True)
class Simulation:
    design: Design
    sizes: tuple[int, int]  # the control, and each treatment arm
    trials: int
    plan: Plan  # its methods, estimators, df, level, resamples and seed are used

    def check(self) -> None:
        self.design.check()
        check_plan(self.plan)
        self.design.check_sizes(self.sizes, MAX_ARM)
        if not 2 <= self.trials <= MAX_TRIALS:
            raise SettingsError(f"The number of trials must be from 2 to {MAX_TRIALS:,}.")
        asked = [id for id in self.plan.methods if id in METHODS] + [fit.method for fit in self.specifications]
        if other := next((METHODS[id] for id in asked if METHODS[id].measure), None):
            raise SettingsError(
                f"{other.name} estimates a different quantity, so it cannot be simulated here. "
                "Choose methods that compare means."
            )
        if not self.specifications:
            others = listed((METHODS[id].name for id in self.design.methods), last="or")
            raise SettingsError(f"None of these methods suits this design. Choose {others}.")

    @property
    def specifications(self) -> list[Specification]:
        """Less whatever takes people as independent, if they are not."""
        shape = self.design.outline
        methods = [METHODS[id] for id in resolved(self.plan, shape).methods if suits(METHODS[id], shape)]
        if shape.clustered:
            return [Specification(method.id, default_variance(method, self.plan, shape)) for method in methods]
        return [fit for method in methods for fit in specifications(method, self.plan)]

    @property
    def notes(self) -> list[str]:
        """On what was asked for and is not simulated."""
        shape, kept = self.design.outline, self.specifications
        named = (METHODS[id] for id in self.plan.methods if id in METHODS)
        notes = []
        if unsuited := [method.name for method in named if not suits(method, shape)]:
            notes.append(f"{listed(unsuited)} {verb(len(unsuited), 'does', 'do')} not suit this design.")
        if shape.clustered and set(self.plan.variance) - {DEFAULT, *(fit.variance for fit in kept)}:
            notes.append("Standard errors that take people as independent are left out.")
        return notes

    @property
    def arm(self) -> Ints:
        return np.repeat(np.arange(self.design.arms), [self.sizes[0], *[self.sizes[1]] * (self.design.arms - 1)])

    @property
    def batch(self) -> int:
        return max(1, min(_BATCH_TRIALS, _BATCH_PEOPLE // self.design.total(*self.sizes)))

    def draw(self, batch: int, trials: int) -> Batch:
        """A trial depends on its number, not on how many there are."""
        design, arm = self.design, self.arm
        generator, clusters = np.random.default_rng([self.plan.seed, batch]), None
        values = generator.standard_normal((trials, 2, len(arm)))
        if design.outline.clustered:
            clusters = np.arange(len(arm)) // design.cluster_size
            shared = generator.spawn(1)[0].standard_normal((trials, 2, clusters[-1] + 1))
            values = math.sqrt(1 - design.icc) * values + math.sqrt(design.icc) * shared[..., clusters]
        treated = np.minimum(arm, 1)
        sd, rho = np.take(design.sd_followup, treated), np.take(design.correlation, treated)
        baseline, followup = values[:, 0], values[:, 1]
        followup *= sd * np.sqrt(1 - rho**2)
        followup += baseline * (sd * rho)
        followup += design.control_mean + design.effect * treated
        baseline *= design.sd_baseline
        baseline += design.baseline_mean
        return Batch(batch, values, arm, clusters)

    def trial_csv(self, number: int) -> str:
        """One of the trials, counted from 1, as a file would hold it."""
        batch, index = divmod(number - 1, self.batch)
        drawn, arms = self.draw(batch, index + 1), self.design.arms
        names = ["Control", *(["Treatment"] if arms == 2 else (f"Treatment {arm}" for arm in range(1, arms)))]
        columns = {"id": range(1, len(drawn.arm) + 1), "arm": np.take(names, drawn.arm).tolist()}
        if drawn.clusters is not None:
            columns["cluster"] = [f"Cluster {code + 1}" for code in drawn.clusters]
        columns["baseline"], columns["followup"] = drawn.values[index].tolist()
        return "".join(",".join(map(str, row)) + "\n" for row in (columns, *zip(*columns.values(), strict=True)))


def simulation_of(design: Design, goal: Goal, size: Size) -> Simulation:
    """The planned trial as it will be analysed: the simulator has no dropout, so only the completers are drawn."""
    kept, sizes = 1 - goal.dropout, (size.n_control, size.n_treatment)
    if design.outline.clustered:
        members = max(round(design.cluster_size * kept), 2)
        design, kept = replace(design, cluster_size=members), members / design.cluster_size
    plan = Plan(design.methods, goal.method, goal.population, level=1 - goal.alpha)
    trials = 2000 if design.outline.clustered or design.arms > 2 else 10_000  # these are fitted one at a time
    return Simulation(design, (round(sizes[0] * kept), round(sizes[1] * kept)), trials, plan)


@dataclass(frozen=True)
class Performance:
    """Over the trials in which the method could be fitted. Each `_mcse` is a Monte Carlo standard error.

    With several treatments, the figures are the first one's, but `coverage` is of all their intervals at once.
    """

    method: str
    variance: str
    covariance: str | None
    trials: int
    bias: float | None = None
    sd: float | None = None
    mean_se: float | None = None
    coverage: float | None = None
    power: float | None = None  # to show a difference or, if there is a margin, to meet it
    bias_mcse: float | None = None
    sd_mcse: float | None = None
    mean_se_mcse: float | None = None
    coverage_mcse: float | None = None
    power_mcse: float | None = None
    any_power: float | None = None  # that some treatment does
    any_power_mcse: float | None = None


def simulate(simulation: Simulation, progress: Progress = no_progress) -> list[Performance]:
    simulation.check()
    # Once glibc has freed a block this large, it keeps each batch's memory instead of asking the system anew.
    np.empty(30 << 20, np.uint8)
    totals = {fit: np.zeros(8) for fit in simulation.specifications}
    for number, done in enumerate(range(0, simulation.trials, simulation.batch)):
        batch = simulation.draw(number, min(simulation.batch, simulation.trials - done))
        report = partial(_report, progress, done / simulation.trials)
        for fit, found in batch.estimates(list(totals), simulation.plan, report):
            report()
            totals[fit] += _sums(simulation, found, report)
    return [_performance(fit, sums) for fit, sums in totals.items()]


def _report(progress: Progress, done: float, task: str = "", share: float = 0) -> None:
    progress("Simulating", done)


def _sums(simulation: Simulation, found: Estimates, progress: Progress) -> Floats:
    variances = np.diagonal(found.covariance, axis1=1, axis2=2)
    usable = ((variances > 0) & np.isfinite(found.df)).all(axis=1)
    estimates, se = found.effects[usable], np.sqrt(variances[usable])
    errors, clearance = estimates - simulation.design.effect, np.abs(estimates)
    if acceptable := acceptable_range(simulation.design.outcome):
        clearance = np.minimum(estimates - acceptable[0], acceptable[1] - estimates)
    df = found.df[usable] if isinstance(found.df, np.ndarray) else found.df
    t = np.stack([np.abs(errors), clearance]) / se
    missed, shown = _beyond_critical(t, df, found.covariance[usable], simulation.plan.level, progress)
    errors, se = errors[:, 0], se[:, 0]
    hits = (np.count_nonzero(each) for each in (~missed.any(axis=1), shown[:, 0], shown.any(axis=1)))
    return np.array([len(se), errors.sum(), errors @ errors, se.sum(), se @ se, *hits])


def _beyond_critical(t: Floats, df: Floats | float, covariance: Floats, level: float, progress: Progress) -> Bools:
    """`t` is (kind, trial, arm). Dunnett's value lies between the plain one and Bonferroni's, which settle most."""
    beyond: Bools = t > critical_t(df, level)
    if (count := t.shape[-1]) > 1:
        unsure = beyond & (t <= critical_t(df, 1 - (1 - level) / count))
        each_df = np.broadcast_to(df, t.shape)
        for trial in np.flatnonzero(unsure.any(axis=(0, 2))):
            progress("", 0)
            beyond[:, trial] &= Dunnett(covariance[trial]).p(t[:, trial], each_df[:, trial]) < 1 - level
    return beyond


def _performance(fit: Specification, sums: Floats) -> Performance:
    trials = int(sums[0])
    if trials < 2:
        return Performance(fit.method, fit.variance, fit.covariance, trials)
    bias, squared_error, mean_se, squared_se, coverage, power, any_power = (sums[1:] / trials).tolist()
    sd = math.sqrt(max(squared_error - bias**2, 0) * trials / (trials - 1))
    return Performance(
        fit.method,
        fit.variance,
        fit.covariance,
        trials,
        bias=bias,
        sd=sd,
        mean_se=mean_se,
        coverage=coverage,
        power=power,
        bias_mcse=sd / math.sqrt(trials),
        sd_mcse=sd / math.sqrt(2 * (trials - 1)),
        mean_se_mcse=math.sqrt(max(squared_se - mean_se**2, 0) / (trials - 1)),
        coverage_mcse=math.sqrt(coverage * (1 - coverage) / trials),
        power_mcse=math.sqrt(power * (1 - power) / trials),
        any_power=any_power,
        any_power_mcse=math.sqrt(any_power * (1 - any_power) / trials),
    )
