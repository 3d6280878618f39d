"""The logistic model of some people: its columns, who is fitted, and why it may have no fit."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.analysis.fitting.design_columns import (
    BASELINE,
    Columns,
    adjustment_columns,
    beside_arm,
    without_repeats,
)
from prepost_core.analysis.fitting.inference import NotEstimableError
from prepost_core.analysis.fitting.yes_no.people import has_pools
from prepost_core.engines.least_squares import independent
from prepost_core.engines.yes_no.logistic import LastStep, fit_logistic
from prepost_core.engines.yes_no.standardised_risks import StandardisedRisks
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.words import capitalised, quoted
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.trial import Factor, Trial


@dataclass(frozen=True)
class LogisticFits:
    """A batch of fits to the same people. Their coefficients are the arms', then those of the centred columns."""

    people: Bools  # of the trial: those analysed, less any at a level that has only one value
    columns: Columns
    risks: StandardisedRisks
    last_step: LastStep


class LogisticSample:
    """The people of a record, which gains what the model adjusts for."""

    def __init__(self, trial: Trial, record: FitRecord) -> None:
        self.trial = trial
        columns, dropped = without_repeats(adjustment_columns(trial, record.people), trial.arm[record.people])
        adjusts = bool(columns.of(None).any())
        self.record = replace(record, covariates=columns.variables, adjusted_for_baseline=adjusts, dropped=dropped)
        self._left_out = {each.name for each in dropped if each.why == "tells the arms apart"}

    @property
    def factors(self) -> list[Factor]:
        return [factor for factor in self.trial.factors if factor.name not in self._left_out]

    def fits(self, events: Floats) -> Iterator[LogisticFits]:
        """`events` is (data set, everyone). Raises NotEstimableError if any data set has no fit."""
        self._require_both_values(events)
        alike: dict[bytes, list[int]] = {}
        fitted = self._in_mixed_levels(events)
        for index, people in enumerate(fitted):
            alike.setdefault(people.tobytes(), []).append(index)
        for indices in alike.values():
            yield self._fit(fitted[indices[0]], events[indices])

    def _in_mixed_levels(self, events: Floats) -> Bools:
        """Less the levels whose people all have one value. Taking one out can leave a level of another factor so."""
        kept = np.tile(self.record.people, (len(events), 1))
        while True:
            before = kept.sum()
            for factor in self.factors:
                for code in range(len(factor.levels)):
                    level = factor.codes == code
                    values, inside = events[:, level], kept[:, level]
                    mixed = (inside & (values == 1)).any(axis=1) & (inside & (values == 0)).any(axis=1)
                    kept[:, level] &= mixed[:, None]
            if kept.sum() == before:
                return kept

    def _fit(self, people: Bools, events: Floats) -> LogisticFits:
        arm = self.trial.arm[people]
        indicators = np.asarray(arm[:, None] == self.record.arms, float)
        if not indicators.any(axis=0).all():
            raise self._separated()
        columns = adjustment_columns(self.trial, people)
        columns = columns.only((term.variable or BASELINE) not in self._left_out for term in columns.terms)
        columns = columns.only(independent(columns.values))
        if not beside_arm(columns.values, arm).all():
            raise self._separated()
        centred = columns.values.T - columns.values.mean(axis=1)
        design = np.hstack([indicators, centred])
        coefficients, has_maximum = fit_logistic(design, events[:, people])
        if not has_maximum.all():
            raise self._separated()
        risks = StandardisedRisks(coefficients, centred, settled=events[:, self.record.people & ~people])
        return LogisticFits(people, columns, risks, LastStep(design, events[:, people], coefficients))

    def _require_both_values(self, events: Floats) -> None:
        for arm in self.record.arms:
            shares = events[:, self.record.people & self.trial.in_arm[arm]].mean(axis=1)
            for who, share in (("nobody", 0), ("everyone", 1)):
                if (shares == share).any():
                    raise self._no_fit(f"{who} analysed in {quoted(self.trial.arms[arm])} had the event", [])

    def _separated(self) -> NotEstimableError:
        terms = "the model's terms predict some people's outcome perfectly (separation)"
        return self._no_fit(terms, ["use fewer covariates"] if self.record.covariates else [])

    def _no_fit(self, cause: str, remedies: list[str]) -> NotEstimableError:
        where = " in some imputed data sets" if self.record.dropout_model else ""
        if self.trial.clusters:
            remedies.append("report the counts alone")
        elif has_pools(self.trial):
            remedies.append("compare single arms by two proportions")
        else:
            remedies.append("compare two proportions")
        remedy = capitalised(", or ".join(remedies))
        return NotEstimableError(f"Logistic regression has no fit{where}, because {cause}. {remedy}.")
