"""Mann and Whitney's test with Hodges and Lehmann's shift, and Kruskal and Wallis's test of all the arms."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prepost_core.analysis.fitting.bonferroni import with_bonferroni
from prepost_core.analysis.fitting.inference import NotEstimableError, attempt
from prepost_core.analysis.fitting.method_results import MethodResults
from prepost_core.analysis.fitting.r_source.calls import RCalls
from prepost_core.analysis.fitting.ranks.pairwise import PairwiseFitter, RankSample, require_an_order
from prepost_core.analysis.fitting.ranks.r_code import rank_call
from prepost_core.analysis.fitting.ranks.shift_notes import interval_notes, spread_caution
from prepost_core.engines.changes import rounded_change
from prepost_core.engines.ranks.differences import Differences
from prepost_core.engines.ranks.mann_whitney import MannWhitney
from prepost_core.methods.registry import METHODS
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast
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
            caution=spread_caution(control, treated),
        )
        row = with_bonferroni(sample.trial, row, level, effect_at)
        return MethodResults([row], notes=interval_notes(sample, row, self.task.plan, test.has_ties))

    def all_arms(self, sample: RankSample) -> MethodResults:
        visit = sample.trial.visit_name(sample.at)
        test = Overall(sample.method.id, "", None, visit, "arms", attempt(_kruskal_wallis, sample))
        return MethodResults([], overall=[test])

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
