"""The people of each sequence, and the values of each treatment in each period."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prepost_core.analysis.descriptions.descriptives import baseline_table, summarise
from prepost_core.analysis.fitting.inference import as_values, attempt
from prepost_core.analysis.fitting.within_person.design import period_term
from prepost_core.analysis.fitting.within_person.entries import as_numbers, known_value, varies_within
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.measures.scales import Scale
from prepost_core.model.results.crossover import Crossover, PeriodMeans, SequenceFlow
from prepost_core.model.results.result import Effect, Result, Unavailable
from prepost_core.model.results.summaries import BaselineTable
from prepost_core.model.trial import Covariate, Factor, Pairing, Trial

_NO_PERIOD_EFFECT = Unavailable("Too few people have values both in this period and in the first.")


def describe_crossover(
    trial: Trial, pairing: Pairing, headlines: Sequence[Result], scale: Scale, level: float
) -> Crossover:
    sequences = _sequences(trial, pairing, headlines[0].record.people)
    if (periods := pairing.periods) is None:
        return Crossover(sequences, (), ())
    fitted = next((row for row in headlines if row.coefficients), headlines[0])
    effects = tuple(_period_effect(fitted, period_term(periods, code)) for code in range(1, len(periods.levels)))
    return Crossover(sequences, periods.levels, _period_means(trial, periods, scale, level), effects)


def _sequences(trial: Trial, pairing: Pairing, analysed: Bools) -> tuple[SequenceFlow, ...]:
    occasions = pairing.periods or Factor("", trial.arms, trial.arm)
    each_occasion = [occasions.codes == code for code in range(len(occasions.levels))]
    with_value = [pairing.by_sequence(pairing.having(~np.isnan(trial.followup) & each)) for each in each_occasion]
    everyone = pairing.by_sequence(np.ones(pairing.people, bool))
    in_model = pairing.by_sequence(pairing.having(analysed))
    left = pairing.by_sequence(left_after_one_period(trial, pairing))
    return tuple(
        SequenceFlow(name, everyone[code], tuple(each[code] for each in with_value), in_model[code], left[code])
        for code, name in enumerate(pairing.sequences.levels)
    )


def left_after_one_period(trial: Trial, pairing: Pairing) -> Bools:
    """Which people have the primary follow-up in the first period, and no follow-up at all after it."""
    if pairing.periods is None:
        return np.zeros(pairing.people, bool)
    is_first = pairing.periods.codes == 0
    came_back = pairing.having(~is_first & ~np.isnan(trial.followups).all(axis=0))
    if pairing.had_others is not None:
        came_back |= pairing.had_others
    return pairing.having(is_first & ~np.isnan(trial.followup)) & ~came_back


def _period_means(trial: Trial, periods: Factor, scale: Scale, level: float) -> tuple[PeriodMeans, ...]:
    followup = trial.followup
    if trial.primary_visit is None:  # the average is taken on the scale of the analysis
        followup = scale.link.values(scale.link.positions(trial.followups).mean(axis=0))
    return tuple(
        PeriodMeans(arm, period, summarise(trial.baseline[cell], level, scale), summarise(followup[cell], level, scale))
        for arm in range(len(trial.arms))
        for period in range(len(periods.levels))
        if (cell := trial.in_arm[arm] & (periods.codes == period)).any()
    )


def _period_effect(row: Result, term: str) -> Effect | Unavailable:
    if isinstance(row.effect, Unavailable):
        return row.effect
    effect = next((each.effect for each in row.coefficients if each.term == term), None)
    return attempt(as_values, effect, row.measure) if effect else _NO_PERIOD_EFFECT


def baseline_by_sequence(trial: Trial, pairing: Pairing, unit: str) -> BaselineTable:
    """Each person counts once. What differs within people is that of their first period, or of each treatment."""
    used = {each.name: each for each in (*trial.covariates, *trial.factors, trial.subgroup) if each}
    columns = [part for each in (*used.values(), *trial.characteristics) for part in _by_person(each, trial, pairing)]
    people = replace(trial, covariates=(), factors=(), subgroup=None)
    baselines = _by_person(Covariate("Baseline", trial.baseline, unit), trial, pairing)
    if len(baselines) == 1:
        people = replace(people, baseline=as_numbers(baselines[0]))
    else:
        people, columns = replace(people, baseline_visit=None), [*baselines, *columns]
    sequences = pairing.sequences
    return baseline_table(people, [sequences.codes == code for code in range(len(sequences.levels))], columns)


def _by_person(column: Covariate | Factor, trial: Trial, pairing: Pairing) -> list[Covariate | Factor]:
    values = as_numbers(column)
    if not varies_within(values, pairing):
        parts = {column.name: np.ones(trial.size, bool)}
    elif pairing.periods:
        earliest = np.full(pairing.people, len(pairing.periods.levels))
        np.minimum.at(earliest, pairing.person, pairing.periods.codes)
        parts = {f"{column.name}, first period": pairing.periods.codes == earliest[pairing.person]}
    else:
        parts = {f"{column.name}, {name}": entries for name, entries in zip(trial.arms, trial.in_arm, strict=True)}
    return [
        _with_values(column, name, known_value(np.where(entries, values, np.nan), pairing))
        for name, entries in parts.items()
    ]


def _with_values(column: Covariate | Factor, name: str, values: Floats) -> Covariate | Factor:
    if isinstance(column, Covariate):
        return replace(column, name=name, values=values)
    return replace(column, name=name, codes=np.nan_to_num(values, nan=-1).astype(np.intp))
