"""A responder rule, applied to an outcome's numbers."""

from dataclasses import replace

import numpy as np

from prepost_core.engines.changes import percent_change, rounded_change
from prepost_core.model.arrays import Floats
from prepost_core.model.settings.responder import Responder, Rule
from prepost_core.model.trial import Event, Trial


def judged_values(rule: Rule, baseline: Floats, followups: Floats) -> Floats:
    """What the rule holds against its threshold. A change is positive in the rule's own direction."""
    if not rule.of_change:
        return followups
    change = percent_change(baseline, followups) if rule.in_percent else rounded_change(baseline, followups)
    return rule.direction * change


def responses(responder: Responder, baseline: Floats, followups: Floats) -> Floats:
    """1 for a responder, 0 for anyone else, and NaN where the rule cannot be applied. Of (..., visit, person)."""
    rule = responder.kind
    values = judged_values(rule, baseline, followups)
    met = values <= responder.threshold if rule.is_ceiling else values >= responder.threshold
    return np.where(np.isnan(values), np.nan, met)


def with_responders(trial: Trial, responder: Responder) -> Trial:
    event = Event(responder=responder, numbers=trial.followups)
    return replace(trial, followups=responses(responder, trial.baseline, trial.followups), event=event)
