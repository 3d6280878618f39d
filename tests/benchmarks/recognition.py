"""What recognising a trial adds to reading it, and the search for clusters to each analysis."""

import time

import numpy as np
import pandas as pd

from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.describing import describe
from prepost_core.reading.file_reader import read_table
from prepost_core.reading.language.column_names import words_of
from prepost_core.recognising.clusters import unnamed_cluster
from tests.benchmarks.timing import report, synthetic_trial


def trial_with(people, columns, long):
    """Half of the further columns are measurements and half are items, each at four visits."""
    generator = np.random.default_rng(1)
    frame = synthetic_trial(people)[["id", "arm"]]
    if long:
        frame = frame.merge(pd.DataFrame({"visit": ["Baseline", "Week 4", "Week 12", "Month 6"]}), how="cross")
    suffixes = [""] if long else ["_bl", "_4w", "_12w", "_6m"]
    further = {
        f"{'lab' if index % 2 else 'item'}{index}{suffix}": generator.normal(50, 9, len(frame)).round(1)
        if index % 2
        else generator.integers(0, 5, len(frame))
        for index in range((columns - len(frame.columns)) // len(suffixes))
        for suffix in suffixes
    }
    return pd.concat([frame, pd.DataFrame(further)], axis=1).to_csv(index=False).encode()


def seconds(work, *arguments):
    """Once, as a user waits for it: nothing is cached."""
    words_of.cache_clear()
    start = time.process_time()
    result = work(*arguments)
    return time.process_time() - start, result


def main():
    for long in (False, True):
        for people, columns in ((200, 50), (200, 500), (200, 1250), (200, 5000), (100_000, 20)):
            reading, table = seconds(read_table, trial_with(people, columns, long), "trial.csv")
            spent, found = seconds(describe, table, Settings())
            remark = f"{len(found.measures):,} measures; reading takes {1000 * reading:,.0f} ms"
            report(f"recognise {people:,} people, {columns:,} columns, {'long' if long else 'wide'}", spent, remark)
    table = read_table(trial_with(1_000_000, 20, False), "trial.csv")
    arms = table.column("arm").distinct[1]
    for turn in ("first", "each later"):
        spent, _ = seconds(unnamed_cluster, table, np.arange(len(arms)), arms, ["arm"])
        report(f"search 1,000,000 people, 20 columns, for clusters: {turn} time", spent)
