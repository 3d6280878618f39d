"""The result for everyone randomized, which stands beside an analysis that excludes people."""

from dataclasses import replace

from prepost_core.analysis.outcome_analysis import analyse_trial
from prepost_core.model.progress import Progress
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Unavailable

_NO_TRIAL = "The rows of those excluded hold a value that needs a decision. Remove the exclusions to see which."


def with_everyone(analysis: Analysis, progress: Progress) -> Analysis:
    """By the same method, standard error and handling of dropouts."""
    trial, plan = analysis.trial, analysis.plan
    if not trial.removed_by_choice:
        return analysis
    if trial.everyone is None:
        return replace(analysis, everyone=Unavailable(_NO_TRIAL))
    alone = replace(plan, methods=(plan.primary,), sensitivity=False, standardised=False)
    whole = analyse_trial(replace(trial.everyone, subgroup=None), analysis.outcome, alone, progress)
    return replace(analysis, everyone=whole)
