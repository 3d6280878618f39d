"""Where Mann and Whitney's test or its interval may mislead."""

from typing import Literal

from prepost_core.analysis.fitting.ranks.pairwise import RankSample
from prepost_core.methods.win import WIN
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.settings.plan import Plan

# Beyond these ratios of SDs, false positives reach 13%.
_SD_RATIO = 2.0
_SD_RATIO_OF_SMALLER_ARM = 1.25


def spread_caution(first: Floats, second: Floats) -> str | None:
    if not spreads_differ(first, second):
        return None
    return (
        "The values are more spread out in one arm than in another. The Mann-Whitney test then finds a difference too "
        f"often, and its interval can be too narrow. Prefer {WIN.name}, which allows for that."
    )


def spreads_differ(first: Floats, second: Floats) -> bool:
    if min(len(first), len(second)) < 2:
        return False
    narrow, wide = sorted((first, second), key=lambda values: values.std(ddof=1))
    wide_is_smaller = 3 * len(wide) <= 2 * len(narrow)  # two thirds of the other's people, or fewer
    limit = _SD_RATIO_OF_SMALLER_ARM if wide_is_smaller else _SD_RATIO
    return bool(wide.std(ddof=1) > limit * narrow.std(ddof=1))


def interval_notes(sample: RankSample, row: Result, plan: Plan, has_ties: bool) -> list[Note]:
    """Why the interval that leads is missing, or tells another story than its p."""
    effect = row.headline
    if isinstance(effect, Unavailable) or effect.p is None:
        return []
    name, is_significant = sample.name_for(row.contrast), effect.p < 1 - plan.level
    is_headline = (row.method, row.at) == (plan.primary, sample.trial.primary_visit)
    kind: Literal["warning", "model"] = "warning" if is_headline else "model"
    interval = "adjusted interval" if row.adjusted else "interval"
    if effect.interval is None:
        return [Note(f"{name} gives no {interval} for the shift, because there are too few people to bound it.", kind)]
    low, high = effect.interval
    if is_significant != (low <= 0 <= high):
        return []
    alpha = f"{1 - plan.level:.10g}"
    if is_significant:
        clash = f"{'touches' if 0 in (low, high) else 'includes'} zero although p is below {alpha}"
    else:
        clash = f"excludes zero although p is not below {alpha}"
    cause = "some values tie" if has_ties else "the result is borderline"
    text = (
        f"In {name}, the {interval} {clash}. Its ends must be differences between two people's values, so it moves "
        f"in steps, and {cause}. The verdict follows p."
    )
    return [Note(text, kind)]
