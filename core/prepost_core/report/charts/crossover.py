"""Each person's values under the treatments, joined by a line."""

import numpy as np

from prepost_core.model.messages.words import spaced
from prepost_core.model.trial import Pairing
from prepost_core.report.charts import drawing
from prepost_core.report.document import Chart, Layer
from prepost_core.report.voice import Voice

_MOST_PEOPLE = 150  # more lines only hide one another
_MOST_SEQUENCES = 6  # that colours can tell apart


def joined_chart(voice: Voice, pairing: Pairing) -> list[Chart]:
    trial, link = voice.trial, voice.scale.link
    values = np.full((pairing.people, len(trial.arms)), np.nan)
    values[pairing.person, trial.arm] = link.positions(trial.followup)
    rows = np.zeros(values.shape, int)
    rows[pairing.person, trial.arm] = trial.rows
    people = np.flatnonzero((~np.isnan(values)).sum(axis=1) > 1)
    if not len(people):
        return []
    thinned = ""
    if len(people) > _MOST_PEOPLE:
        thinned = f"A random {_MOST_PEOPLE} of the {len(people):,} are drawn."
        people = np.sort(np.random.default_rng(0).choice(people, _MOST_PEOPLE, replace=False))
    sequences = np.unique(pairing.sequences.codes[people]).tolist()
    coloured = 1 < len(sequences) <= _MOST_SEQUENCES
    styles = dict(zip(sequences, drawing.ARMS, strict=False)) if coloured else dict.fromkeys(sequences, drawing.PLAIN)
    layers = []
    for person in people:
        had, style = np.flatnonzero(~np.isnan(values[person])), styles[pairing.sequences.codes[person]]
        x, y = had.tolist(), values[person, had].tolist()
        layers += [Layer("line", x, y, style, 0.5), Layer("points", x, y, style, 0.9, rows[person, had].tolist())]
    extent = [float(np.nanmin(values[people])), float(np.nanmax(values[people]))]
    caption = spaced(
        f"Each line joins one participant's values {voice.when(trial.primary_visit)}.",
        f"Only participants with data for {'both' if len(trial.arms) == 2 else 'at least two'} treatments are shown.",
        thinned,
    )
    return [
        Chart(
            id="joined",
            title=f"{voice.name}: individual values under each treatment",
            caption=caption,
            x=drawing.categories(voice.arm_titles, 0.3),
            y=drawing.linked_axis(link, voice.titled(voice.name), extent),
            layers=layers,
            legend=[(voice.group_titles[code], style) for code, style in styles.items()] if coloured else [],
        )
    ]
