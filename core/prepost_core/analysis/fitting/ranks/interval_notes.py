"""Why a shift's interval is missing, or tells another story than its p."""

from typing import Literal

from prepost_core.analysis.fitting.ranks.pairwise import RankSample
from prepost_core.model.messages.notes import Note
from prepost_core.model.results.result import Result, Unavailable
from prepost_core.model.settings.plan import Plan


def interval_notes(sample: RankSample, row: Result, plan: Plan, has_ties: bool) -> list[Note]:
    """A finding's note names its row. A method's other rows share their notes, since there may be dozens."""
    trial, effect = sample.trial, row.headline
    if isinstance(effect, Unavailable) or effect.p is None:
        return []
    is_finding = (row.method, row.at) == (plan.primary, trial.primary_visit)
    kind: Literal["warning", "model"] = "warning" if is_finding else "model"
    if is_finding or len(trial.contrasts) == len(trial.visits) == 1:
        where = sample.name_for(row.contrast)
    else:
        where = f"at least one result of {sample.method.name}"
    interval = "adjusted interval" if row.adjusted else "interval"
    if effect.interval is None:
        return [Note(f"In {where}, the shift has no {interval}, because there are too few people to bound it.", kind)]
    if not (clash := _clash(effect.interval, effect.p, plan.level)):
        return []
    cause = "some values tie" if has_ties else "the result is borderline"
    text = (
        f"In {where}, the {interval} {clash}. That can happen because its ends must be differences between two "
        f"people's values, and {cause}. The verdict follows p."
    )
    return [Note(text, kind)]


def _clash(interval: tuple[float, float], p: float, level: float) -> str:
    (low, high), alpha = interval, 1 - level
    if low <= 0 <= high and p < alpha:
        return f"{'touches' if 0 in interval else 'includes'} zero although p is below {alpha:.10g}"
    if not low <= 0 <= high and p >= alpha:
        return f"excludes zero although p is not below {alpha:.10g}"
    return ""
