"""Mann and Whitney's test with Hodges and Lehmann's shift, and Kruskal and Wallis's test of all the arms."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from prepost_core.analysis.fitting.bonferroni import with_bonferroni
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt
from prepost_core.analysis.fitting.method_results import MethodResults
from prepost_core.analysis.fitting.r_source.calls import RCalls
from prepost_core.analysis.fitting.ranks.cautions import shift_caution, spread_caution, spreads_differ
from prepost_core.analysis.fitting.ranks.interval_notes import interval_notes
from prepost_core.analysis.fitting.ranks.pairwise import PairwiseFitter, RankSample, require_an_order
from prepost_core.analysis.fitting.ranks.r_code import rank_call
from prepost_core.engines.changes import rounded_change
from prepost_core.engines.ranks.differences import Differences
from prepost_core.engines.ranks.mann_whitney import MannWhitney
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.details import RankTest
from prepost_core.model.results.result import ChiSquareTest, Effect, Overall, Result


class ShiftFitter(PairwiseFitter):
    def compare(self, sample: RankSample, contrast: Contrast) -> MethodResults:
        control, treated = _values_to_rank(sample, contrast.arms)
        test, differences = MannWhitney(control, treated), Differences(control, treated)
        shift, p, level = differences.median(), test.p, self.task.plan.level

        def effect_at(level: float) -> Effect:
            if (k := test.depth(level)) < 1:
                return Effect(shift, None, None, p, None, None)
            return Effect(shift, None, None, p, differences.smallest(k), differences.largest(k))

        row = replace(
            sample.row(contrast, effect_at(level)),
            details=RankTest(test.u, test.p_asymptotic, test.is_exact),
            caution=shift_caution(sample, control, treated, test.is_exact),
        )
        row = with_bonferroni(sample.trial, row, level, effect_at)
        return MethodResults([row], notes=interval_notes(sample, row, self.task.plan, test.has_ties))

    def all_arms(self, sample: RankSample) -> MethodResults:
        test, notes = attempt(_kruskal_wallis, sample), []
        if isinstance(test, ChiSquareTest):
            # It also holds pairs of arms that no row compares.
            pairs = combinations(_values_to_rank(sample, sample.record.arms), 2)
            if any(spreads_differ(first, second) for first, second in pairs):
                notes.append(Note(spread_caution(sample), "model"))
        overall = Overall(sample.method.id, "", None, sample.trial.visit_name(sample.at), "arms", test)
        return MethodResults([], overall=[overall], notes=notes)

    @staticmethod
    def r_fit(calls: RCalls, row: Result) -> str:
        of_change = METHODS[row.method].model.needs_baseline
        calls.packages.add("coin")
        return rank_call(calls, row, "mann_whitney", of_change="TRUE" if of_change else "FALSE")


def _values_to_rank(sample: RankSample, arms: Sequence[int]) -> list[Floats]:
    """By arm."""
    baseline, followup = sample.trial.baseline, sample.trial.followups[sample.at]
    people = [sample.people_in(arm) for arm in arms]
    if sample.method.model.needs_baseline:
        what, values = "change from baseline", [rounded_change(baseline[each], followup[each]) for each in people]
    else:
        what, values = "value", [followup[each] for each in people]
    require_an_order(np.concatenate(values), what)
    return values


def _kruskal_wallis(sample: RankSample) -> ChiSquareTest:
    from scipy import stats

    arms = sample.record.arms
    if len(arms) < 2:
        raise NotEstimableError("Fewer than two arms have people with the values, so there is nothing to compare.")
    test = stats.kruskal(*_values_to_rank(sample, arms))
    return ChiSquareTest(float(test.statistic), len(arms) - 1, float(test.pvalue))
