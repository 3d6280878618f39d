"""What describes a trial in which each person had every treatment."""

from dataclasses import dataclass

from prepost_core.model.results.result import Effect, Unavailable
from prepost_core.model.results.summaries import Summary


@dataclass(frozen=True)
class SequenceFlow:
    """The people who had one order of treatments, less any who were excluded."""

    name: str
    people: int
    with_value: tuple[int, ...]  # of the primary follow-up: by period or, without periods, by treatment
    analysed: int
    left_after_one_period: int  # they have a value in the first period alone. None of them is analysed


@dataclass(frozen=True)
class PeriodMeans:
    """Of one treatment in one period, at the primary visit."""

    treatment: int
    period: int
    baseline: Summary
    followup: Summary


@dataclass(frozen=True)
class Crossover:
    sequences: tuple[SequenceFlow, ...]
    periods: tuple[str, ...]  # empty for a paired trial
    means: tuple[PeriodMeans, ...]
    # Each later period against the first, from the primary model at the primary visit, in values of its measure.
    period_effects: tuple[Effect | Unavailable, ...] = ()
