"""Where a standard error within people is known to be wrong: from the calibration benchmark."""

from prepost_core.analysis.fitting.within_person.entries import pairing_in
from prepost_core.analysis.fitting.within_person.rank_test import pairs_of
from prepost_core.model.results.fit_record import FitRecord
from prepost_core.model.trial import Trial

UNEQUAL_SEQUENCES = 1.5


def caution_within(trial: Trial, record: FitRecord, variance: str) -> str | None:
    if variance != "ols":
        return None
    if len(trial.arms) > 2:
        return (
            "With more than two treatments, the model-based standard error (OLS) assumes that the differences between "
            "any two vary alike, and is too small for a pair whose differences vary more. Prefer CR2 by person."
        )
    if (periods := pairing_in(trial).periods) is None:
        return None
    control, treated = pairs_of(trial, record)
    control_first = int((periods.codes[control] < periods.codes[treated]).sum())
    smaller, larger = sorted((control_first, record.analysed - control_first))
    if larger > UNEQUAL_SEQUENCES * smaller:
        return (
            f"The sequences are unequal in size ({larger:,} and {smaller:,} people analysed), so the model-based "
            "standard error (OLS), which assumes the same spread in both, can be too small or too large. Compare it "
            "with CR2 by person."
        )
    return None
