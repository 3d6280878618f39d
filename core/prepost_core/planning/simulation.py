"""Many trials drawn from a design, analysed in batches by the same estimators as real data."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from prepost_core.analysis.fitting.inference import Number, critical_t
from prepost_core.engines import sandwich
from prepost_core.engines.bootstrap import resampled_effects
from prepost_core.engines.covariance_structures import PER_ARM, covariance_structure
from prepost_core.engines.regression import Arm, Regression
from prepost_core.engines.reml import fit_reml
from prepost_core.engines.reml_inference import reml_inference
from prepost_core.engines.visit_data import VisitData, arm_means, visit_loading
from prepost_core.methods.declaration import Method, RepeatedModel
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Fit, check_plan, fits, resolved
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.errors import SettingsError
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings import Plan
from prepost_core.planning.design import Design, check_sizes

MAX_TRIALS = 10_000_000
MAX_ARM = 1_000_000
_BATCH_PEOPLE = 1 << 17
_BATCH_TRIALS = 2000


@dataclass(frozen=True)
class Simulation:
    design: Design
    sizes: tuple[int, int]
    trials: int
    plan: Plan  # its methods, estimators, level, resamples and seed are used

    def check(self) -> None:
        self.design.check()
        check_plan(self.plan)
        check_sizes(self.sizes, 3, MAX_ARM)
        if not 2 <= self.trials <= MAX_TRIALS:
            raise SettingsError(f"The number of trials must be from 2 to {MAX_TRIALS:,}.")
        if any(METHODS[id].own_unit for id in resolved(self.plan).methods):
            raise SettingsError("Percent change estimates a different quantity, so it cannot be simulated here.")

    @property
    def batch(self) -> int:
        return max(1, min(_BATCH_TRIALS, _BATCH_PEOPLE // sum(self.sizes)))

    def draw(self, batch: int, trials: int) -> Floats:
        """Shaped (trial, visit, person), control first. A trial depends on its number, not on how many there are."""
        design = self.design
        values = np.random.default_rng([self.plan.seed, batch]).standard_normal((trials, 2, sum(self.sizes)))
        sd, rho = np.repeat(design.sd_followup, self.sizes), np.repeat(design.correlation, self.sizes)
        baseline, followup = values[:, 0], values[:, 1]
        followup *= sd * np.sqrt(1 - rho**2)
        followup += baseline * (sd * rho)
        followup += np.repeat([design.control_mean, design.control_mean + design.effect], self.sizes)
        baseline *= design.sd_baseline
        baseline += design.baseline_mean
        return values

    def trial_csv(self, number: int) -> str:
        """One of the trials, counted from 1, as a file would hold it."""
        batch, index = divmod(number - 1, self.batch)
        arms = np.repeat(["Control", "Treatment"], self.sizes)
        people = enumerate(zip(arms, *self.draw(batch, index + 1)[index].tolist(), strict=True), 1)
        return "id,arm,baseline,followup\n" + "".join(
            f"{id},{arm},{pre!r},{post!r}\n" for id, (arm, pre, post) in people
        )


@dataclass(frozen=True)
class Performance:
    """Over the trials in which the method could be fitted. Each `_mcse` is a Monte Carlo standard error."""

    method: str
    variance: str
    covariance: str | None
    trials: int
    bias: float | None = None
    sd: float | None = None
    mean_se: float | None = None
    coverage: float | None = None
    power: float | None = None
    bias_mcse: float | None = None
    sd_mcse: float | None = None
    mean_se_mcse: float | None = None
    coverage_mcse: float | None = None
    power_mcse: float | None = None


def simulate(simulation: Simulation, progress: Progress = no_progress) -> list[Performance]:
    simulation.check()
    # Once glibc has freed a block this large, it keeps each batch's memory instead of asking the system anew.
    np.empty(30 << 20, np.uint8)
    plan, effect = resolved(simulation.plan), simulation.design.effect
    totals = {fit: np.zeros(7) for method in METHODS if method in plan.methods for fit in fits(METHODS[method], plan)}
    for batch, done in enumerate(range(0, simulation.trials, simulation.batch)):
        values = simulation.draw(batch, min(simulation.batch, simulation.trials - done))

        def report(task: str = "", share: float = 0, done: int = done) -> None:
            progress("Simulating", done / simulation.trials)

        for fit, estimates, variances, df in estimate_batch(values, simulation.sizes[0], plan, batch, report):
            report()
            usable = (variances > 0) & np.isfinite(df)
            errors, se = estimates[usable] - effect, np.sqrt(variances[usable])
            reach = se * critical_t(df[usable] if isinstance(df, np.ndarray) else df, plan.level)
            hits = np.count_nonzero(np.abs(errors) <= reach), np.count_nonzero(np.abs(estimates[usable]) > reach)
            totals[fit] += np.array([len(se), errors.sum(), errors @ errors, se.sum(), se @ se, *hits])
    return [_performance(fit, sums) for fit, sums in totals.items()]


def estimate_batch(
    values: Floats, controls: int, plan: Plan, batch: int, progress: Progress
) -> Iterator[tuple[Fit, Floats, Floats, Number]]:
    """Each fit's estimates, variances and df. A trial that cannot be fitted has a variance of NaN."""
    arm = (np.arange(values.shape[-1]) >= controls).astype(np.intp)
    shared: dict[tuple[object, bool], list[Arm]] = {}
    for method in map(METHODS.__getitem__, resolved(plan).methods):
        listed = fits(method, plan)
        if isinstance(method.model, RepeatedModel):
            yield from _repeated(values, arm, method, method.model, listed)
            continue
        columns, respond = values[:, : int(method.takes_covariates)], method.model.response
        if (key := (respond, method.takes_covariates)) not in shared:
            parts = slice(controls), slice(controls, None)
            shared[key] = [Arm(columns[..., p], respond(values[:, 0, p], values[:, 1, p])) for p in parts]
        model = Regression(shared[key], method.separate_slopes)
        estimates, smallest = model.estimate(model.effects())[:, 0], min(each.size for each in model.arms)
        for fit in listed:
            if fit.variance != "bootstrap":
                df: Number = model.df
                if sandwich.uses_small_sample_df(plan.df, fit.variance, smallest):
                    df = np.broadcast_to(sandwich.bell_mccaffrey_df(model, model.effects())[..., 0], len(values))
                yield fit, estimates, sandwich.effect_covariance(model, fit.variance)[:, 0, 0], df
                continue
            variances = np.empty(len(values))
            for trial in range(len(values)):
                rows = np.vstack([columns[trial], respond(values[trial, 0], values[trial, 1])])
                generator = np.random.default_rng([plan.seed, batch, trial + 1])
                (effects,) = resampled_effects(rows, arm, [model.separate_slopes], plan.resamples, generator, progress)
                variances[trial] = effects.var(ddof=1)
            yield fit, estimates, variances, model.df


def _repeated(
    values: Floats, arm: Ints, method: Method, declared: RepeatedModel, listed: list[Fit]
) -> Iterator[tuple[Fit, Floats, Floats, Number]]:
    loading = visit_loading(np.ones((2, 2), bool), 2, declared.baseline == "common mean")
    contrast = np.diff(arm_means(np.array([-float(method.quantity == "change"), 1]), 2, 2), axis=0)
    for structure in dict.fromkeys(fit.covariance or "" for fit in listed):
        data = VisitData(np.eye(2)[:, arm], values, arm * (structure in PER_ARM), loading)
        reml = fit_reml(data, covariance_structure(structure, 2, 2))
        for fit in listed:
            if fit.covariance == structure:
                estimates, variances, df = (part.ravel() for part in reml_inference(reml, contrast, fit.variance))
                yield fit, estimates, np.where(reml.converged, variances, np.nan), df


def _performance(fit: Fit, sums: Floats) -> Performance:
    trials = int(sums[0])
    if trials < 2:
        return Performance(fit.method, fit.variance, fit.covariance, trials)
    bias, squared_error, mean_se, squared_se, coverage, power = (sums[1:] / trials).tolist()
    sd = math.sqrt(max(squared_error - bias**2, 0) * trials / (trials - 1))
    return Performance(
        fit.method,
        fit.variance,
        fit.covariance,
        trials,
        bias,
        sd,
        mean_se,
        coverage,
        power,
        bias_mcse=sd / math.sqrt(trials),
        sd_mcse=sd / math.sqrt(2 * (trials - 1)),
        mean_se_mcse=math.sqrt(max(squared_se - mean_se**2, 0) / (trials - 1)),
        coverage_mcse=math.sqrt(coverage * (1 - coverage) / trials),
        power_mcse=math.sqrt(power * (1 - power) / trials),
    )
