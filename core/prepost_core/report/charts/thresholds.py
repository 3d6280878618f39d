"""Every threshold at once: the share of each arm that a responder rule would count, wherever it were set."""

import numpy as np

from prepost_core.model.arrays import Floats
from prepost_core.model.messages.words import spaced, titled
from prepost_core.model.settings.responder import Rule
from prepost_core.preparing.values.responders import judged_values
from prepost_core.report.charts import drawing
from prepost_core.report.document import Axis, Chart, Layer
from prepost_core.report.voice import Voice

_MOST_STEPS = 300  # for each arm. More cannot be told apart


def thresholds_chart(voice: Voice) -> list[Chart]:
    if (responder := voice.trial.responder) is None:
        return []
    rule, numbers = responder.kind, voice.trial.as_numbers()
    values = judged_values(rule, numbers.baseline, numbers.followup)
    known = ~np.isnan(values)
    if not known.any():
        return []
    x = drawing.axis(
        _amount(voice, rule), [float(values[known].min()), float(values[known].max()), responder.threshold]
    )
    y = drawing.axis("Responders at this threshold (%)", [0, 100], pad=0.03)
    layers, shares = [drawing.vertical(responder.threshold, y)], []
    for title, arm, style in zip(voice.arm_titles, numbers.in_arm, drawing.ARMS, strict=False):
        if len(own := values[known & arm]):
            layers.append(Layer("line", *_steps(own, x, rule.is_ceiling), style, 1.3))
            shares.append(f"{title}: {100 * voice.trial.followup[known & arm].mean():.0f}%.")
    when = voice.when(voice.trial.primary_visit)
    caption = (
        f"Percentage of participants in each arm who would be classed as responders {when} at each possible threshold, "
        f"among those with {voice.trial.observed} values. The vertical line marks the threshold used in the analysis; "
        "all other thresholds are exploratory."
    )
    legend = list(zip(voice.arm_titles, drawing.ARMS, strict=False))
    shows = spaced("At the threshold used.", *shares)
    title = f"{voice.short_subject}: responders at each threshold"
    return [Chart("thresholds", title, caption, x, y, layers, legend, shows=shows)]


def _amount(voice: Voice, rule: Rule) -> str:
    if not rule.of_change:
        return voice.titled(f"Follow-up {voice.number_noun or 'value'}")
    change = spaced("Fall" if rule.direction < 0 else "Rise", voice.number_noun and f"in {voice.number_noun}")
    return titled(f"{change} from baseline", "%" if rule.in_percent else voice.unit)


def _steps(values: Floats, x: Axis, at_most: bool) -> tuple[list[float], list[float]]:
    """The corners of the curve, from one end of the axis to the other."""
    amounts, people = np.unique(values, return_counts=True)
    up_to = 100 * np.cumsum(people) / len(values)
    if len(amounts) > _MOST_STEPS:
        kept = np.linspace(0, len(amounts) - 1, _MOST_STEPS).round().astype(int)
        amounts, up_to = amounts[kept], up_to[kept]
    heights = np.repeat([0, *up_to], 2)
    return [x.low, *np.repeat(amounts, 2).tolist(), x.high], (heights if at_most else 100 - heights).tolist()
