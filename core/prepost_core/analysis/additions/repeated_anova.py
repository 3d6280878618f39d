"""The repeated-measures ANOVA of the people who have every value, and where it is known to mislead."""

from dataclasses import replace
from typing import Literal

import numpy as np
from scipy import special

from prepost_core.analysis.fitting.cautions import unequal
from prepost_core.analysis.fitting.design_columns import ROUNDING
from prepost_core.analysis.fitting.inference import NotEstimableError, f_test
from prepost_core.engines.repeated_anova import SumsOfSquares, greenhouse_geisser, mauchly, sums_of_squares
from prepost_core.model.arrays import Floats, Ints
from prepost_core.model.messages.words import people
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.results.group_by_time import AnovaTerm, Mauchly, RepeatedAnova
from prepost_core.model.results.result import Unavailable
from prepost_core.model.trial import Trial

# Beyond these, false positives can pass 7% even with arms of one size.
SD_RATIO = 1.5  # between any two arms
_LEFT_OUT = 0.1  # the share of people

_FEWER_VISITS = "Leave out the visit that most people lack, or use the mixed model's test (RM), which keeps them."
_NO_VARIATION = (
    "Within each arm everyone changed alike, or has the same average over time, which leaves no variation to test "
    "against. Check that the columns are the right ones."
)
_SINGULAR = (
    "Mauchly's test needs more people for so many visits, and no visit whose values follow exactly from the others'. "
    "The corrected p does not depend on it."
)


def repeated_anova(trial: Trial, record: FitRecord) -> RepeatedAnova:
    """Among the arms that have someone in `record`."""
    arms, error_df = len(record.arms), record.analysed - len(record.arms)
    if arms < 2:
        raise NotEstimableError(f"Fewer than two arms have anyone with a value at every visit. {_FEWER_VISITS}")
    if not error_df:
        raise NotEstimableError(f"Only {people(record.analysed)} have a value at every visit. {_FEWER_VISITS}")
    values = np.vstack([trial.baseline, trial.followups])[:, record.people]
    arm = np.searchsorted(record.arms, trial.arm[record.people])
    sums, changes = _sums(values, arm), len(trial.visits)
    epsilon = greenhouse_geisser(sums.scatter) if changes > 1 else None
    within = sums.within_error, error_df * changes
    return RepeatedAnova(
        arm=_term("arm", (sums.arm, arms - 1), (sums.between_error, error_df)),
        time=_term("time", (sums.time, changes), within, epsilon),
        arm_by_time=_term("arm-by-time", (sums.arm_by_time, (arms - 1) * changes), within, epsilon),
        mauchly=_mauchly(sums.scatter, error_df) if changes > 1 else None,
        cautions=_cautions(trial, record, sums),
    )


def _sums(values: Floats, arm: Ints) -> SumsOfSquares:
    sums = sums_of_squares(values, arm)
    smallest_sd = np.sqrt(min(sums.between_error, sums.within_error) / values.size)
    if smallest_sd <= ROUNDING * np.abs(values).max():
        raise NotEstimableError(_NO_VARIATION)
    return sums


def _term(
    test: Literal["arm", "time", "arm-by-time"],
    effect: tuple[float, int],
    error: tuple[float, int],
    epsilon: float | None = None,
) -> AnovaTerm:
    """`effect` and `error` are each a sum of squares and its df."""
    (squares, df1), (error_squares, df2) = effect, error
    f = (squares / df1) / (error_squares / df2)
    term = AnovaTerm(test, squares, error_squares, f_test(f, df1, df2))
    if epsilon is None:
        return term
    return replace(term, epsilon=epsilon, p_corrected=float(special.fdtrc(epsilon * df1, epsilon * df2, f)))


def _mauchly(scatter: Floats, error_df: int) -> Mauchly | Unavailable:
    if (found := mauchly(scatter, error_df)) is None:
        return Unavailable(_SINGULAR)
    w, chi_square, df, p = found
    return Mauchly(chi_square, df, p, w)


def _cautions(trial: Trial, record: FitRecord, sums: SumsOfSquares) -> tuple[str, ...]:
    cautions = []
    if why := _why_spread_matters(record, sums):
        cautions.append(
            f"The repeated-measures ANOVA assumes the same spread in all arms, and {why}, so its p-values can be too "
            "small or too large."
        )
    if (left_out := trial.size - record.analysed) > _LEFT_OUT * trial.size:
        cautions.append(
            f"The repeated-measures ANOVA leaves out {left_out:,} of {people(trial.size)}, and may be biased if they "
            "differ from those who have every value."
        )
    return tuple(cautions)


def _why_spread_matters(record: FitRecord, sums: SumsOfSquares) -> str:
    if unequal(record.sizes):
        return "its arms are unequal in size"
    variances = sums.within_error_by_arm / [record.sizes[arm] - 1 for arm in record.arms]
    if variances.max() > SD_RATIO**2 * variances.min():
        return "the changes vary much more in one arm than in another"
    return ""
