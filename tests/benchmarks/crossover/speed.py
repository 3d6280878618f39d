"""A crossover's time beside that of a parallel trial with as many rows."""

import sys
import time

import numpy as np
import pandas as pd

from prepost_core import analyze
from tests.benchmarks.timing import report, synthetic_trial

PEOPLE = 100_000
SLOWER = 1.5  # times the parallel trial's time, beyond which the benchmark fails


def cpu_seconds(frame, **options):
    """The best of three."""
    times = []
    for _ in range(3):
        start = time.process_time()
        analyze(frame, arm="arm", control="Placebo", baseline="pre", followup="post", **options)
        times.append(time.process_time() - start)
    return min(times)


def main():
    """From the data frame to the analysis, by the same three methods."""
    parallel = synthetic_trial(2 * PEOPLE)
    person, period = np.divmod(np.arange(2 * PEOPLE), 2)
    arm = pd.Series(np.where((person + period) % 2, "Drug", "Placebo"))
    crossed = parallel.assign(id=person, period=period + 1, arm=arm)
    within = {"within_person": True, "id": "id", "period": "period"}
    usual = cpu_seconds(parallel, methods="ancova1,anova-post,anova-change")
    report(f"{2 * PEOPLE:,} people in a parallel trial", usual)
    seconds = cpu_seconds(crossed, **within)
    report(f"{PEOPLE:,} people in two periods", seconds, f"{seconds / usual:.2f} times as long")
    report("The same with CR2", cpu_seconds(crossed, variance="cr2", **within))
    if seconds > SLOWER * usual:
        sys.exit("The crossover is too slow.")
