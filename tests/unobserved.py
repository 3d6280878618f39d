"""Trials that hold rows or values which were never observed, and the answer for the data as they were meant."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from prepost_core.analysis.descriptions.row_status import row_status
from prepost_core.analysis.findings import analyse_table, analyse_trials
from prepost_core.cells.review import Review
from prepost_core.model.settings.outcome import Outcome
from prepost_core.preparing.trial_builder import build_trials
from prepost_core.study.study_file import Study
from prepost_core.study.trimming import trimmed
from support import random_trial, settings_for, table_of

LONG = {"outcome": Outcome("pre", "post", "score"), "id": "id", "time": "visit"}
DROPOUTS = [2, 7, 11, 23, 30, 41]


def complete():
    """20 on placebo, then 30 on the drug."""
    frame = random_trial(3).round(2)
    frame.insert(0, "id", np.arange(101, 151))
    return frame


def with_dropouts():
    frame = complete()
    frame.loc[DROPOUTS, "post"] = np.nan
    return frame


def lengthened(frame):
    fixed = [name for name in frame if name not in ("pre", "post")]
    return frame.melt(fixed, ["pre", "post"], "visit", "score")


def table_from(frame):
    return table_of(frame.to_csv(index=False))


def marked(table, mark, **rows_by_column):
    """As a workbook's reader leaves it."""
    for name, rows in rows_by_column.items():
        column = table.column(name)
        cells = replace(column.cells, **{mark: frozenset(column.positions[rows].tolist())})
        table = table.with_column(replace(column, cells=cells))
    return table


def analysed(table, *assumptions, **roles):
    """It also checks that a study with only the columns in use gives the same."""
    table = table_from(table) if isinstance(table, pd.DataFrame) else table
    settings = settings_for(assumptions=assumptions, **roles)
    small = trimmed(Study(table, settings))
    whole, again = analyse_table(table, settings).analyses[0], analyse_table(small.table, small.settings).analyses[0]
    assert (again.primary.estimate, again.trial.notes) == (whole.primary.estimate, whole.trial.notes)
    return whole


def assert_as_meant(analysis, frame):
    fit = smf.ols("post ~ pre + treated", frame.assign(treated=1 * (frame.arm != "Placebo"))).fit(cov_type="HC2")
    assert (analysis.primary.estimate, analysis.primary.se) == pytest.approx((fit.params.treated, fit.bse.treated))


def statuses(table, *assumptions, **roles):
    """What the Data tab says of each row."""
    settings, review = settings_for(assumptions=assumptions, **roles), Review()
    findings = analyse_trials(table.source, build_trials(table, settings, review), settings, lambda *_: None)
    status = row_status(len(table.rows), review, findings.analyses[0])
    return [status.of(index) for index in range(len(table.rows))]
