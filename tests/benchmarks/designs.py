"""Several visits and clusters. Debian has no mmrm package, so nlme::gls and lmerTest are the peers."""

import resource
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from prepost_core import analyze
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.regression.fitter import RegressionFitter
from prepost_core.methods.registry import METHODS
from prepost_core.model.settings.plan import Plan
from tests.benchmarks.timing import in_turns, median_seconds, report, trial_with_visits
from tests.fitting import fitted

COLUMNS = {"arm": "arm", "control": "Placebo", "baseline": "y0", "individual": True}
POOLED = Plan(covariance=("pooled",))


def prepared(frame, **options):
    visits = [name for name in frame if name.startswith("y")][1:]
    return analyze(frame, **COLUMNS, followup=visits[-1], visits=visits, methods="anova-post", **options).trial


def in_r(frame, model, ours):
    if shutil.which("Rscript"):
        with tempfile.TemporaryDirectory() as folder:
            frame.to_csv(path := Path(folder, "trial.csv"), index=False)
            seconds = float(subprocess.check_output(["Rscript", Path(__file__).with_name("designs.R"), path, model]))
        report(f"  R's {model}", seconds, f"{seconds / ours:.0f} times ours")


def mmrm():
    for people, visits, gaps, repeats in ((200, 4, 0.0, 21), (1000, 10, 0.1, 3)):
        trial = prepared(frame := trial_with_visits(people, visits, gaps=gaps))
        for name, plan in (("by-arm", Plan()), ("pooled", POOLED)):
            seconds = median_seconds(lambda t=trial, p=plan: fitted(t, "mmrm", p), repeats)
            report(f"MMRM with Kenward-Roger, {people:,} people, {visits} follow-ups, {name}", seconds)
        if people == 200:  # the larger one takes it many minutes
            in_r(frame, "gls", seconds)
    subprocess.check_call([sys.executable, "-m", __spec__.name])


def with_sites():
    """In a process of its own, for its memory."""
    trial = prepared(trial_with_visits(1000, 10, gaps=0.1, sites=20), factor="site")
    start = time.perf_counter()
    assert not fitted(trial, "mmrm").results[0].unavailable
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report("  by-arm, with 20 sites as a factor", time.perf_counter() - start, f"{peak:.0f} MB (targets 10 s, 1 GB)")


def imputation():
    trial = prepared(trial_with_visits(200, 4, gaps=0.05))
    seconds = median_seconds(lambda: fitted(trial, "ancova1", Plan(missing="jump")), 5)
    report("200 imputations over 4 visits with gaps, 200 people", seconds, "(target 1 s)")


def clusters():
    for people in (10_000, 100_000):
        generator = np.random.default_rng(1)
        clinic, baseline = generator.integers(50, size=people), generator.normal(size=people)
        followup = baseline + 0.3 * generator.normal(size=50)[clinic] + generator.normal(size=people)
        columns = {"arm": np.where(clinic % 2, "Drug", "Placebo"), "clinic": clinic, "y0": baseline, "y1": followup}
        trial = prepared(frame := pd.DataFrame(columns), cluster="clinic")
        for method, name in (("ancova1", "CR2"), ("mixed", "The mixed model")):
            seconds = median_seconds(lambda t=trial, m=method: fitted(t, m), 3)
            report(f"{name}, {people:,} people in 50 clusters", seconds)
    in_r(frame, "lmerTest", seconds)


def bootstrap_with_sites():
    plan = Plan(("ancova1", "ancova2"), variance=("bootstrap",))

    def work(trial):
        fits = RegressionFitter(Task(trial, plan))
        return [fits.fit(METHODS[method], trial.times) for method in plan.methods]

    for people, sites in ((1000, 40), (4000, 100)):
        frame = trial_with_visits(people, 1, sites=sites, dropout=0)
        with_factor, without = prepared(frame, factor="site"), prepared(frame)
        slow, plain = in_turns(lambda t=with_factor: work(t), lambda t=without: work(t), 3)
        report(f"Both ANCOVAs bootstrapped, {people:,} people, {sites} sites", slow, f"{slow / plain:.1f} times none")


def main():
    mmrm()
    imputation()
    clusters()
    bootstrap_with_sites()


if __name__ == "__main__":
    with_sites()
