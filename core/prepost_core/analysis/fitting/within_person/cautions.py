"""Where a standard error within people is known to be wrong: from the calibration benchmark."""

import numpy as np

from prepost_core.analysis.fitting.cautions import unequal
from prepost_core.analysis.fitting.within_person.design import Fitted
from prepost_core.analysis.fitting.within_person.entries import pairing_in
from prepost_core.analysis.fitting.within_person.rank_test import pairs_of
from prepost_core.model.messages.notes import Note
from prepost_core.model.trial import Trial

UNEQUAL_SEQUENCES = 1.5
# Of the smaller sequence's SD to the larger's. At this ratio, sequences of 14 and 10 give 8% false positives.
WIDER = 2.0


def caution_within(trial: Trial, fitted: Fitted, variance: str) -> str | None:
    if variance != "ols":
        return None
    if len(trial.arms) > 2:
        return (
            "With more than two treatments, the model-based standard error (OLS) assumes that the differences between "
            "any two vary alike, and is too small for a pair whose differences vary more. Prefer CR2 by person."
        )
    if (periods := pairing_in(trial).periods) is None:
        return None
    control, treated = pairs_of(trial, fitted.record)
    control_first = periods.codes[control] < periods.codes[treated]
    residuals = np.zeros(trial.size)
    residuals[fitted.record.people] = fitted.model.residuals
    smaller, larger = sorted((residuals[treated[control_first]], residuals[treated[~control_first]]), key=len)
    sizes = f"The sequences are unequal in size ({len(larger):,} and {len(smaller):,} people analysed)"
    if len(larger) > UNEQUAL_SEQUENCES * len(smaller):
        return (
            f"{sizes}, so the model-based standard error (OLS), which assumes the same spread in both, can be too "
            "small or too large. Compare it with CR2 by person."
        )
    if unequal((len(larger), len(smaller))) and smaller.std(ddof=1) > WIDER * larger.std(ddof=1):
        return (
            f"{sizes}, and the differences between treatments vary far more in the smaller. The model-based standard "
            "error (OLS) is then too small. Compare it with CR2 by person."
        )
    return None


def rank_cautions(trial: Trial, fitted: Fitted) -> list[Note]:
    """Mann and Whitney's test assumes one spread, as OLS does, whichever standard error stands beside it."""
    text = "With sequences of unequal size, the rank test's p-value is too small if the smaller one varies more."
    return [Note(text, "model")] if caution_within(trial, fitted, "ols") else []
