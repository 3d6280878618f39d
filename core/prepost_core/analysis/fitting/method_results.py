"""What fitting one method yields, whichever kind of model it declares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from prepost_core.analysis.fitting.inference import NotEstimableError, simultaneous
from prepost_core.methods.registry import METHODS
from prepost_core.methods.selection import Specification
from prepost_core.model.arrays import Floats
from prepost_core.model.contrasts import Contrast
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.result import Effect, Overall, Result, Unavailable
from prepost_core.model.trial import At, Trial

INDEPENDENT = "assumes that people are independent, but people in the same cluster are not."  # follows what does so
NOT_FOR_CLUSTERS = f"This method {INDEPENDENT} Use ANCOVA I with CR2, or the mixed model."


@dataclass(frozen=True)
class MethodResults:
    """Everything is still on the scale of the measure's link: logarithms, for ratios."""

    results: list[Result]
    means: tuple[Effect | Unavailable, ...] = ()  # by arm, at the primary visit
    overall: list[Overall] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)

    def main(self, at: At, contrast: Contrast) -> Result:
        """Under the main estimator."""
        return next(row for row in self.results if (row.at, row.contrast) == (at, contrast))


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
    return Unavailable(f"{text} {trial.when(at)}. Check the data, or leave out the visit that they lack.")


def of_every_arm(
    trial: Trial, arms: Sequence[int], figures: Sequence[Effect | Unavailable], at: At
) -> tuple[Effect | Unavailable, ...]:
    """Figures of the arms in a model -> of every arm in the trial."""
    found = dict(zip(arms, figures, strict=True))
    return tuple(found.get(arm) or nobody_in(trial, arm, at) for arm in range(len(trial.arms)))


def weights_of(contrasts: Sequence[Contrast], arms: Sequence[int]) -> Floats:
    """(contrast, arm)"""
    return np.array([[contrast.weight(arm) for arm in arms] for contrast in contrasts]).reshape(-1, len(arms))


def of_contrasts(weights: Floats, estimates: Floats, covariance: Floats) -> tuple[Floats, Floats]:
    """The later arms' effects against the first, with their covariance -> those of the contrasts with these weights."""
    later = weights[:, 1:]  # a contrast's weights add up to zero, so the first arm's mean cancels
    return estimates @ later.T, later @ covariance @ later.T


def require_a_contrast(trial: Trial, present: Sequence[int], at: At) -> list[Contrast]:
    """Those that a model of these arms can estimate. Raises NotEstimableError if there is none."""
    if possible := trial.family.possible(present):
        return possible
    raise NotEstimableError(nobody_in(trial, trial.contrasts[0].absent(present)[0], at).reason)


def result_of(
    trial: Trial, fit: Specification, contrast: Contrast, at: At, record: FitRecord, effect: Effect | Unavailable
) -> Result:
    return Result(
        method=fit.method,
        variance=fit.variance,
        covariance=fit.covariance,
        measure=METHODS[fit.method].measure_on(trial.scale),
        contrast=contrast,
        at=at,
        visit=trial.visit_name(at),
        record=record,
        effect=effect,
    )


def family_rows(
    trial: Trial,
    fit: Specification,
    at: At,
    record: FitRecord,
    effects: Mapping[Contrast, Effect | Unavailable],
    *,
    present: Sequence[int],
    covariance: Floats,
    level: float,
) -> list[Result]:
    """A row for every contrast. `effects` are those that the `present` arms allow, in the order of `covariance`."""
    adjustment = trial.family.adjustment
    adjusted = simultaneous(effects, covariance, adjustment, level) if adjustment else {}
    rows = []
    for contrast in trial.contrasts:
        effect = effects.get(contrast) or nobody_in(trial, contrast.absent(present)[0], at)
        row = result_of(trial, fit, contrast, at, record, effect)
        rows.append(replace(row, adjusted=adjusted[contrast]) if contrast in adjusted else row)
    return rows


def failed(
    trial: Trial, fits: Sequence[Specification], at: At, record: FitRecord, reason: Unavailable
) -> MethodResults:
    rows = [result_of(trial, fit, contrast, at, record, reason) for fit in fits for contrast in trial.contrasts]
    return MethodResults(rows, (reason,) * len(trial.arms) if at == trial.primary_visit else ())


def every_arm(trial: Trial) -> str:
    return "Both arms" if len(trial.arms) == 2 else "All arms"


def treatment_term(trial: Trial, arm: int) -> str:
    return "Treatment" if len(trial.arms) == 2 else f"Treatment ({trial.arms[arm]})"
