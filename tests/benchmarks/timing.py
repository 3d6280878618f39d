import statistics
import time
from pathlib import Path

import numpy as np
import pandas as pd

TRIAL = Path(__file__).parents[1] / "reference" / "synthetic" / "table3-heterogeneous-unbalanced.csv"


def median_seconds(work, repeats):
    """After one run to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times[1:])


def in_turns(first, second, repeats):
    """Two medians from alternating runs, so that a busy machine slows both alike."""
    rounds = [(median_seconds(first, 1), median_seconds(second, 1)) for _ in range(repeats)]
    return map(statistics.median, zip(*rounds, strict=True))


def report(what, seconds, remark=""):
    print(f"{what:<62}{1000 * seconds:>10,.1f} ms   {remark}", flush=True)


def synthetic_trial(people, dropout=0.1):
    generator = np.random.default_rng(1)
    treated, pre = generator.random(people) < 0.5, generator.normal(88, 14, people)
    post = 0.9 * pre + 7 - 3 * treated + generator.normal(0, 7, people)
    post[generator.random(people) < dropout] = np.nan
    columns = {"id": np.arange(people), "arm": np.where(treated, "Drug", "Placebo"), "pre": pre, "post": post}
    return pd.DataFrame(columns).round(2)
