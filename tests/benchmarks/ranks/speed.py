"""The Mann-Whitney test and the shift, beside R. The times are of the processor, in a whole fit of rank-change."""

import shutil
import statistics
import subprocess
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from prepost_core.engines.changes import rounded_change
from prepost_core.model.trial import Trial
from tests.benchmarks.timing import report
from tests.fitting import fitted

DECIMALS = {"continuous": 12, "to one decimal": 1, "whole numbers": 0}
LARGEST_IN_R = 10_000  # it ranks everyone again at each step of three searches


def trial_of(people, decimals):
    generator, arm = np.random.default_rng(1), np.arange(people) % 2
    baseline = generator.normal(10, 2, people)
    followup = baseline + 0.7 * arm + generator.normal(0, 1.5, people)
    return Trial(("control", "active"), arm, baseline.round(decimals), followup.round(decimals)[None], arm)


def fit(trial):
    return fitted(trial, "rank-change").results[0]


def processor_seconds(trial, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        fit(trial)
        times.append(time.process_time() - start)
    return statistics.median(times)


def peak_bytes(trial):
    tracemalloc.start()
    fit(trial)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def in_r(trial, work, name, ours, our_figure):
    if not shutil.which("Rscript"):
        return
    frame = pd.DataFrame(
        {"arm": np.take(trial.arms, trial.arm), "value": rounded_change(trial.baseline, trial.followup)}
    )
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(path := Path(folder, "trial.csv"), index=False)
        printed = subprocess.check_output(["Rscript", Path(__file__).with_name("peers.R"), path, work])
    seconds, figure = map(float, printed.split())
    report(f"  R's {name}", seconds, f"{seconds / ours:.1f} times ours; {figure:.6g} against our {our_figure:.6g}")


def exact_test():
    for kind in ("whole numbers", "to one decimal"):
        seconds = processor_seconds(trial := trial_of(40, DECIMALS[kind]), 101)
        report(f"Exact Mann-Whitney and shift, 20 against 20, {kind}", seconds, "(target 5 ms)")
        in_r(trial, "exact", "coin, for the p alone", seconds, fit(trial).p)


def shift():
    seconds = processor_seconds(trial := trial_of(LARGEST_IN_R, DECIMALS["continuous"]), 5)
    report(f"The shift and its interval, {LARGEST_IN_R:,} people, continuous", seconds)
    in_r(trial, "shift", "wilcox.test", seconds, fit(trial).estimate)
    for kind, decimals in DECIMALS.items():
        for people, target in ((100_000, ""), (1_000_000, " (target 3 s)")):
            seconds = processor_seconds(trial := trial_of(people, decimals), 3)
            memory = f"{peak_bytes(trial) / people:.0f} bytes a person{target}"
            report(f"The shift and its interval, {people:,} people, {kind}", seconds, memory)


def main():
    exact_test()
    shift()


if __name__ == "__main__":
    main()
