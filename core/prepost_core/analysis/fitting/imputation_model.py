"""Bayesian linear-regression imputation of follow-up values, and Rubin's rules."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from prepost_core.analysis.fitting.dropout_model import predictors
from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.engines.least_squares import independent
from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.notes import Note
from prepost_core.model.progress import Progress
from prepost_core.model.trial import Trial
from prepost_core.model.words import count, quoted

_BLOCK_VALUES = 1 << 21  # bounds the memory that a block of imputed trials takes


@dataclass(frozen=True)
class _Posterior:
    """A regression on completers, in orthonormal coordinates, under the usual flat prior."""

    dropouts: Ints
    design: Floats  # (coefficients, dropouts)
    coefficients: Floats
    residual_squares: float
    df: int

    def draw(self, imputations: int, generator: np.random.Generator) -> Floats:
        sd = np.sqrt(self.residual_squares / generator.chisquare(self.df, (imputations, 1)))
        coefficients = self.coefficients + sd * generator.standard_normal((imputations, len(self.design)))
        noise = sd * generator.standard_normal((imputations, len(self.dropouts)))
        return np.asarray(coefficients @ self.design + noise)


class Imputer:
    """Takes a trial whose only gaps are follow-up values."""

    def __init__(self, trial: Trial, as_control: bool, notes: list[Note]) -> None:
        self._trial = trial
        missing = np.isnan(trial.followup)
        self.shifted = missing & trial.treated
        arms = ~trial.treated, trial.treated
        # Each arm gets its own draw of the parameters, even when both come from the control arm.
        self._posteriors = [
            _posterior(trial, arms[donor] & ~missing, arm & missing, trial.arms[donor], notes)
            for arm, donor in zip(arms, (0, 0 if as_control else 1), strict=True)
            if (arm & missing).any()
        ]

    def blocks(self, imputations: int, seed: int, progress: Progress) -> Iterator[Floats]:
        """Completed follow-up values, (imputations, people). The same seed gives the same values."""
        generator = np.random.default_rng(seed)
        step = max(1, _BLOCK_VALUES // len(self.shifted))
        for done in range(0, imputations, step):
            progress("Imputing", done / imputations)
            block = np.tile(self._trial.followup, (min(step, imputations - done), 1))
            for posterior in self._posteriors:
                block[:, posterior.dropouts] = posterior.draw(len(block), generator)
            yield block


def _posterior(trial: Trial, completers: Bools, dropouts: Bools, label: str, notes: list[Note]) -> _Posterior:
    people = completers | dropouts
    model = f"imputation model of arm {quoted(label)}"
    columns = predictors(trial, people, {"completer": completers}, model, notes)
    observed = completers[people]
    usable = independent(columns.values[:, observed])
    for term in columns.only(independent(columns.values) & ~usable).terms:
        text = f"{quoted(term.name)} was left out of the {model}: its completers cannot show that effect."
        notes.append(Note(text, "model"))
    values = columns.values[usable]
    design = np.vstack([np.ones(len(observed)), values - values.mean(axis=1, keepdims=True)])
    df = int(observed.sum()) - len(design)
    if df < 3:  # with fewer, the predictive distribution has no finite variance
        raise NotEstimableError(
            f"{quoted(label)} has {count(int(observed.sum()), 'completer')}: too few to impute from. "
            "Use fewer covariates, complete cases or cRM."
        )
    orthonormal, triangle = np.linalg.qr(design[:, observed].T)
    followup = trial.followup[completers]
    coefficients = followup @ orthonormal
    residuals = followup - orthonormal @ coefficients
    predicting = np.linalg.solve(triangle.T, design[:, ~observed]).astype(float)
    return _Posterior(np.flatnonzero(dropouts), predicting, coefficients, float(residuals @ residuals), df)


def pool(estimates: Floats, variances: Floats, complete_df: float) -> tuple[Floats, Floats, Floats]:
    """Rubin's rules over the last axis: estimate, total variance, and Barnard and Rubin's df."""
    imputations = estimates.shape[-1]
    between = (1 + 1 / imputations) * estimates.var(axis=-1, ddof=1)
    total = variances.mean(axis=-1) + between
    share = between / np.where(total > 0, total, 1)
    observed_df = (complete_df + 1) / (complete_df + 3) * complete_df * (1 - share)
    df = observed_df / (1 + observed_df * share**2 / (imputations - 1))
    return estimates.mean(axis=-1), total, df
