"""The per-protocol analysis, which stands beside a primary one that keeps those people."""

from dataclasses import replace

import numpy as np

from prepost_core.analysis.additions.protocol_population import on_protocol, protocol_population
from prepost_core.analysis.everyone import primary_alone
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note, Weight
from prepost_core.model.messages.words import quoted
from prepost_core.model.progress import Progress
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Unavailable
from prepost_core.model.trial import Trial

_OPENING = "In the per-protocol analysis: "


def with_per_protocol(analysis: Analysis, progress: Progress) -> Analysis:
    trial = analysis.trial
    if trial.off_protocol is None:
        return analysis
    if obstacle := _obstacle(trial):
        return replace(analysis, per_protocol=obstacle)
    try:
        fewer = primary_alone(analysis, protocol_population(trial), progress)
    except DataError as error:  # as when a crossover is left with one sequence. The primary result still stands
        return replace(analysis, per_protocol=Unavailable(str(error)))
    return replace(analysis, per_protocol=fewer).with_notes(*_new_cautions(analysis, fewer))


def _new_cautions(primary: Analysis, fewer: Analysis) -> list[Note]:
    """Those that arise only with fewer people, such as too few clusters. A button would change both analyses."""
    if all(each.primary.unavailable for each in fewer.treatments):  # its reason is given in place of the result
        return []
    said = {note.cause or note.text for note in primary.own.notes}
    said |= {
        each.margin.caveat for each in fewer.treatments if isinstance(each.margin, MarginTest) and each.margin.caveat
    }
    return [
        Note(
            _OPENING + note.text,
            "warning",
            cause=note.cause and replace(note.cause, in_general=_OPENING + note.cause.in_general),
        )
        for note in fewer.remarks
        if note.kind == "warning" and note.weight > Weight.MINOR and (note.cause or note.text) not in said
    ]


def _obstacle(trial: Trial) -> Unavailable | None:
    staying = on_protocol(trial)
    if 0 in (sizes := trial.sizes(staying)):
        return Unavailable(f"It leaves nobody with {quoted(trial.arms[sizes.index(0)])}.")
    seen = trial.sizes(staying & ~np.isnan(trial.followups).all(axis=0))
    if not (seen[0] and any(seen[1:])):
        return Unavailable(f"It leaves no follow-up value with {quoted(trial.arms[seen.index(0)])}.")
    return None
