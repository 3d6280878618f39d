"""Group by time, for a protocol that names it, with ANCOVA beside it."""

from dataclasses import replace
from typing import Any

import numpy as np

from prepost_core.analysis.additions.repeated_anova import SD_RATIO, repeated_anova
from prepost_core.analysis.fitting.cautions import unequal
from prepost_core.analysis.fitting.filling_once import filled_once, marked_as_filled
from prepost_core.analysis.fitting.fitter import Task
from prepost_core.analysis.fitting.inference import attempt
from prepost_core.analysis.fitting.method_results import INDEPENDENT
from prepost_core.analysis.fitting.outcome_fitter import OutcomeFitter
from prepost_core.analysis.fitting.repeated.fitter import RepeatedFitter
from prepost_core.methods.ancova1 import ANCOVA1
from prepost_core.methods.rm import RM
from prepost_core.model.arrays import Bools
from prepost_core.model.messages.notes import Note
from prepost_core.model.progress import Progress
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.diagnostics import Diagnostics
from prepost_core.model.results.fit_record import FitRecord, Lost
from prepost_core.model.results.group_by_time import GroupByTime, MixedTest, RepeatedAnova
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.trial import Trial

_SKEWED = (
    "The mixed model's test of group by time can give too small a p here, because the values are skewed and the arms "
    "differ in size or spread."
)
_CARRIED_FORWARD = (
    "The repeated-measures ANOVA counts values that were carried forward as data. That assumes that dropouts never "
    "changed again, and can bias it either way."
)


def with_group_by_time(analysis: Analysis, progress: Progress) -> Analysis:
    if not analysis.plan.group_by_time:
        return analysis
    if refusal := _refusal(analysis.trial):
        return replace(analysis, group_by_time=GroupByTime(Unavailable(refusal)))
    observed = analysis.trial.on_scale(analysis.scale)
    trial, record = people_with_every_value(observed, analysis.plan.missing)
    found = GroupByTime(
        anova=attempt(repeated_anova, trial, record),
        record=record,
        mixed=_mixed_tests(analysis, Task(observed, analysis.plan, progress=progress)),
        ancova=_ancova(analysis, progress),
    )
    return replace(analysis, group_by_time=found).with_notes(*_notes(analysis, found))


def _refusal(trial: Trial) -> str:
    if trial.event:
        return "A repeated-measures ANOVA is for numbers, and this outcome is yes/no. Compare the arms at each visit."
    if not trial.has_baseline:
        return "It compares changes from baseline, and this outcome has none. Name its baseline, if there is one."
    if trial.clusters:
        return f"It {INDEPENDENT} Use ANCOVA I with CR2."
    return ""


def people_with_every_value(observed: Trial, approach: str) -> tuple[Trial, FitRecord]:
    """With any values carried forward. The baseline is a response here, so it is never filled in."""
    trial = filled_once(observed, approach)
    unfollowed = np.isnan(trial.followups).any(axis=0)
    lacking: dict[Any, Bools] = {
        "no baseline value": trial.lacks_baseline,
        "no follow-up value": np.asarray(unfollowed & ~trial.lacks_baseline),
    }
    people = np.asarray(~unfollowed & ~trial.lacks_baseline)
    lost = tuple(Lost(reason, group, trial.sizes(group)) for reason, group in lacking.items() if group.any())
    record = FitRecord(people, trial.sizes(people), lost, visits=tuple(visit.name for visit in trial.visits))
    return trial, marked_as_filled(record, observed, approach, at=None)


def _mixed_tests(analysis: Analysis, task: Task) -> tuple[MixedTest, ...]:
    """For each covariance that RM has under Kenward-Roger."""
    rows = [row for row in analysis.comparisons if (row.method, row.variance) == (RM.id, "kr")]
    tests = []
    for covariance in dict.fromkeys(row.covariance for row in rows):
        own = [row for row in rows if row.covariance == covariance]
        tests.append(mixed_test(task, next((row for row in own if row.caution), own[0]), analysis.diagnostics))
    return tuple(tests)


def mixed_test(task: Task, row: Result, diagnostics: Diagnostics) -> MixedTest:
    """It shares any caution of this row of its model."""
    result = attempt(RepeatedFitter(task).arm_by_time, RM, row)
    if isinstance(result, Unavailable):
        return MixedTest(row, result)
    return MixedTest(row, result, row.caution or (_SKEWED if _skew_matters(diagnostics) else None))


def _skew_matters(diagnostics: Diagnostics) -> bool:
    """Skewness cancels between arms of one size and spread."""
    normality, spread = diagnostics.normality, diagnostics.spread_by_arm
    if isinstance(normality, Unavailable) or isinstance(spread, Unavailable):
        return False
    sds = [sd for sd in spread.sds if sd is not None]
    by_chance = 2 * np.sqrt(6 / sum(spread.sizes))  # two standard errors of a skewness
    return bool(abs(normality.skewness) > by_chance) and (unequal(spread.sizes) or max(sds) > SD_RATIO * min(sds))


def _ancova(analysis: Analysis, progress: Progress) -> tuple[Result, ...]:
    trial, at = analysis.trial, analysis.trial.primary_visit
    if listed := analysis.main_rows(ANCOVA1.id):
        return tuple(row for row in listed if row.at == at)
    fits = OutcomeFitter(trial, analysis.outcome, analysis.scale, analysis.plan, progress)
    return tuple(fits.reported(fits.fit(ANCOVA1).main(at, contrast)) for contrast in trial.contrasts)


def _notes(analysis: Analysis, found: GroupByTime) -> list[Note]:
    """Only those that no listed method has given already."""
    texts: list[str] = []
    if isinstance(found.anova, RepeatedAnova) and found.record:
        texts += found.anova.cautions
        if found.record.filled_once and not any(row.record.filled_once for row in analysis.comparisons):
            texts.append(_CARRIED_FORWARD)
    if any(test.caution == _SKEWED for test in found.mixed):
        texts.append(_SKEWED)
    return [Note(text, "warning") for text in texts]
