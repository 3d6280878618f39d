"""What fitting one method yields, whichever kind of model it declares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from prepost_core.analysis.fitting.inference import simultaneous
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Effect, Overall, Result, Unavailable
from prepost_core.model.trial import At, Trial

INDEPENDENT = (
    "takes people as independent, and people in one cluster are not. Use ANCOVA I with CR2, or the mixed model."
)


@dataclass(frozen=True)
class MethodResults:
    """Everything is still on the scale of the measure's link: logarithms, for ratios."""

    results: list[Result]
    means: tuple[Effect | Unavailable, ...] = ()  # by arm, at the primary visit
    overall: list[Overall] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def main(self, at: At) -> list[Result]:
        """A row for each treatment arm."""
        rows = [row for row in self.results if row.at == at]
        return [row for row in rows if (row.variance, row.covariance) == (rows[0].variance, rows[0].covariance)]


def joined(parts: Sequence[MethodResults]) -> MethodResults:
    return MethodResults(
        [row for part in parts for row in part.results],
        next((part.means for part in parts if part.means), ()),
        [test for part in parts for test in part.overall],
        [note for part in parts for note in part.notes],
    )


def nobody_in(trial: Trial, arm: int, at: At) -> Unavailable:
    text = f"Nobody in {quoted(trial.arms[arm])} has all the values that this method needs"
    if len(trial.visits) == 1:
        return Unavailable(f"{text}.")
    when = "for the average" if at is None else f"at {quoted(trial.visit_name(at))}"
    return Unavailable(f"{text} {when}. Check the data, or leave out the visit that they lack.")


def by_arm(
    trial: Trial, arms: Sequence[int], figures: Sequence[Effect | Unavailable], at: At
) -> tuple[Effect | Unavailable, ...]:
    """Figures of the arms in a model -> of every arm in the trial."""
    found = dict(zip(arms, figures, strict=True))
    return tuple(found.get(arm) or nobody_in(trial, arm, at) for arm in range(len(trial.arms)))


def family(
    trial: Trial,
    fit: Specification,
    at: At,
    record: FitRecord,
    effects: Mapping[int, Effect | Unavailable],
    covariance: Floats | None = None,
    level: float = 0.95,
    extras: Mapping[int, Mapping[str, Any]] | None = None,
) -> list[Result]:
    """A row for every treatment arm. `effects` are by arm, in the order of `covariance`."""
    adjusted = {}
    if len(trial.arms) > 2 and covariance is not None:
        adjusted = dict(zip(effects, simultaneous(list(effects.values()), covariance, level), strict=True))
    return [
        Result(
            fit.method,
            fit.variance,
            fit.covariance,
            record.sizes[0],
            record.sizes[arm],
            effects.get(arm) or nobody_in(trial, arm, at),
            measure=METHODS[fit.method].measure_on(trial.scale),
            arm=arm,
            treatment=trial.arms[arm],
            at=at,
            visit=trial.visit_name(at),
            record=record,
            adjusted=adjusted.get(arm),
            **(extras[arm] if extras and isinstance(effects.get(arm), Effect) else {}),
        )
        for arm in trial.treatments
    ]


def failed(
    trial: Trial, fits: Sequence[Specification], at: At, record: FitRecord, reason: Unavailable
) -> MethodResults:
    rows = [row for fit in fits for row in family(trial, fit, at, record, dict.fromkeys(trial.treatments, reason))]
    return MethodResults(rows, (reason,) * len(trial.arms) if at == trial.primary_visit else ())


def every_arm(trial: Trial) -> str:
    return "Both arms" if len(trial.arms) == 2 else "All arms"


def treatment_term(trial: Trial, arm: int) -> str:
    return "Treatment" if len(trial.arms) == 2 else f"Treatment ({trial.arms[arm]})"
