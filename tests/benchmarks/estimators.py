import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm

from prepost_core import analyze
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.engines.bootstrap import resampled_effects
from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.plan import Plan
from prepost_core.planning.design import SCENARIOS
from prepost_core.planning.simulation import Simulation, simulate
from tests.benchmarks.timing import TRIAL, in_turns, median_seconds, report, synthetic_trial
from tests.fitting import fitted

REGRESSIONS = ("ancova1", "ancova2", "anova-change", "anova-post")
COLUMNS = {"arm": "arm", "control": "Placebo", "baseline": "weight_0", "followup": "weight_6m"}


def in_r(how):
    if not shutil.which("Rscript"):
        return np.nan
    return float(subprocess.check_output(["Rscript", Path(__file__).with_name("peers.R"), TRIAL, how]))


def one_trial(frame):
    trial = analyze(frame, **COLUMNS).trial

    def work():
        for methods, variance in ((REGRESSIONS[:2], ("hc2", "bootstrap")), (REGRESSIONS[2:], ("hc2",))):
            fitter = RegressionFitter(Task(trial, Plan(methods, variance=variance)))
            for method in methods:
                fitter.fit(METHODS[method], trial.times)
        for method in ("rm", "crm"):
            fitted(trial, method)

    # In turns, since the machine's speed drifts within a minute.
    rounds = [(median_seconds(work, 41), in_r("tuned")) for _ in range(7)]
    ours, tuned = np.median(rounds, axis=0)
    report("180 people: 4 regressions, RM, cRM, 2 bootstraps of 5,000", ours)
    if shutil.which("Rscript"):
        report("  R, hand-tuned with .lm.fit", tuned, f"{tuned / ours:.1f} times ours (target 30)")
        report("  R, with boot and lm", usual := in_r("usual"), f"{usual / ours:.0f} times ours")
    else:
        print("  R is not installed, so it was not timed.")
    everything = median_seconds(lambda: analyze(frame, **COLUMNS, variance="default,bootstrap"), 21)
    report("analyze(): all methods, 4 bootstraps, diagnostics", everything, "(target about 50 ms)")


def bootstrap_alone(frame):
    pre, post, treated = frame.weight_0.to_numpy(), frame.weight_6m.to_numpy(), (frame.arm == "Drug").to_numpy()
    groups = np.flatnonzero(~treated), np.flatnonzero(treated)

    def loop():
        generator, g = np.random.default_rng(1), np.sort(treated).astype(float)
        for _ in range(5000):
            drawn = np.concatenate([generator.choice(group, len(group)) for group in groups])
            x = pre[drawn] - pre[drawn].mean()
            design = np.column_stack([np.ones(len(g)), g, x, g * x])
            sm.OLS(post[drawn], design[:, :3]).fit()
            sm.OLS(post[drawn], design).fit()

    ours = median_seconds(
        lambda: resampled_effects(np.array([pre, post]), treated.astype(int), [False, True], 5000, 1), 41
    )
    theirs = median_seconds(loop, 3)
    report("That bootstrap alone", ours)
    report("  a statsmodels loop", theirs, f"{theirs / ours:.0f} times ours (target 75)")


def simulation():
    scenario = SCENARIOS["heterogeneous-unbalanced"]
    regressions = Simulation(scenario.design, scenario.sizes, 10_000, Plan(REGRESSIONS, variance=("hc2",)))
    ours, drawing = in_turns(
        lambda: simulate(regressions), lambda: np.random.default_rng(1).standard_normal((10_000, 2, 180)), 9
    )
    report(
        "10,000 simulated trials of 180, 4 regressions with HC2",
        ours,
        f"{ours / drawing:.1f} times the draws (target 5)",
    )
    report("  drawing the random numbers", drawing)
    report(
        "  the same with RM and cRM too",
        median_seconds(lambda: simulate(Simulation(scenario.design, scenario.sizes, 10_000, Plan())), 3),
    )


def imputation():
    frame, name = synthetic_trial(401, 0.25), "401 synthetic people"
    if folder := os.environ.get("PREPOST_REFERENCE"):
        frame = pd.read_csv(Path(folder, "trials", "acupuncture.csv")).rename(columns={"pk1": "pre", "pk5": "post"})
        frame, name = frame.assign(arm=np.where(frame.group, "Drug", "Placebo")), "the acupuncture trial"
    options = {"arm": "arm", "control": "Placebo", "baseline": "pre", "followup": "post", "missing": "impute"}
    report(
        f"200 imputations and a tipping point, {name}",
        median_seconds(lambda: analyze(frame, **options), 9),
        "(target 1 s)",
    )
    if folder:
        adjusted = {"covariate": ["age", "sex", "migraine", "chronicity"], "factor": "acupuncturist"}
        report("  with its four covariates and site", median_seconds(lambda: analyze(frame, **options, **adjusted), 9))


def main():
    frame = pd.read_csv(TRIAL)
    one_trial(frame)
    bootstrap_alone(frame)
    simulation()
    imputation()
