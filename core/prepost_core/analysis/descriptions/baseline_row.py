"""The outcome's own row of Table 1, where its kind or its primary method decides how it is described."""

from dataclasses import replace

import numpy as np

from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.summaries import Characteristic


def with_baseline_row(analysis: Analysis) -> Analysis:
    if not analysis.trial.has_baseline:
        return analysis
    usual, *others = analysis.characteristics.rows
    table = replace(analysis.characteristics, rows=(_baseline_row(analysis, usual), *others))
    return replace(analysis, characteristics=table)


def _baseline_row(analysis: Analysis, usual: Characteristic) -> Characteristic:
    trial = analysis.trial
    if trial.event and trial.event.at_baseline:
        return Characteristic(None, trial.event.value, counts=trial.sizes(np.asarray(trial.baseline == 1)))
    quartiles = tuple(arm.baseline.quartiles for arm in analysis.arms)
    return replace(usual, quartiles=quartiles) if any(quartiles) and not usual.counts else usual
