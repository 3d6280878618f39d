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


def trial_with_visits(people, visits, arms=2, dropout=0.06, gaps=0.0, sites=1):
    """`dropout` and `gaps` are chances at each visit."""
    generator = np.random.default_rng(1)
    arm, times = np.arange(people) % arms, np.arange(visits + 1)
    covariance = 0.4 + 0.6 * 0.7 ** np.abs(times - times[:, None])
    values = 50 + 10 * generator.multivariate_normal(np.zeros(visits + 1), covariance, people) - np.outer(arm, times)
    gone = np.logical_or.accumulate(generator.random((people, visits)) < dropout, axis=1)
    values[:, 1:][gone | (generator.random((people, visits)) < gaps)] = np.nan
    frame = pd.DataFrame(values.round(2), columns=[f"y{time}" for time in times])
    names = np.array(["Placebo", *(f"Dose {number}" for number in range(1, arms))])
    return frame.assign(arm=names[arm], site=generator.integers(sites, size=people))
