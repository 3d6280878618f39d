"""All the outcomes in one figure: a small panel for each, of the arms over the visits."""

from dataclasses import replace
from string import ascii_uppercase

from prepost_core.model.messages.words import capitalised, listed, spaced, titled
from prepost_core.report.charts.over_time import OVERLAP, drawn_for, means_chart, visit_positions
from prepost_core.report.document import Chart, Sheet
from prepost_core.report.formatting import in_parts, part_title
from prepost_core.report.voice import Voice

_MOST_PANELS = 12  # four rows of three leave room on a page for the caption
_ROOM_BESIDE = 0.18  # of the span of the visits, so that the last one's name stays under its own panel
_APART, _MARKER = 0.05, 1.3  # a narrow plot needs its arms further apart, and smaller markers


def outcome_sheets(voices: list[Voice]) -> list[Sheet]:
    """Nothing for one outcome, whose own figure says it all."""
    if len(voices) == 1:
        return []
    panels: list[tuple[Voice, Chart]] = []
    for voice in voices:
        panel = _panel(voice)
        if all(panel != other for _, other in panels):  # one measure may be an outcome at two of its visits
            panels.append((voice, panel))
    parts = in_parts(panels, _MOST_PANELS)
    return [
        _sheet([voice for voice, _ in part], [chart for _, chart in part], index, len(parts))
        for index, part in enumerate(parts)
    ]


def _panel(voice: Voice) -> Chart:
    chart, drawn = means_chart(voice, _APART), drawn_for(voice)
    first, last = chart.x.ticks[0][0], chart.x.ticks[-1][0]
    return replace(
        chart,
        title=voice.name,
        caption="",
        x=replace(chart.x, low=min(chart.x.low, first - _ROOM_BESIDE), high=max(chart.x.high, last + _ROOM_BESIDE)),
        y=replace(chart.y, label=chart.y.label if voice.trial.event else titled(capitalised(drawn.figure), voice.unit)),
        layers=[replace(layer, size=_MARKER) if layer.kind == "points" else layer for layer in chart.layers],
        counts=(),
    )


def _sheet(voices: list[Voice], panels: list[Chart], index: int, sheets: int) -> Sheet:
    first = voices[0]
    drawn = [
        f"Each {first.nouns.arm}'s {first.trial.observed} {each.figure}, with {each.bars}."
        for each in map(drawn_for, voices)
    ]
    spacings = [visit_positions(voice)[1] for voice in voices]
    caption = spaced(
        *_said_once(drawn),
        *_said_once(spacings),
        OVERLAP,
    )
    return Sheet(
        id=f"panels-{index + 1}" if index else "panels",
        title=part_title(f"Each outcome by {first.nouns.arm} and visit", index, sheets),
        caption=caption,
        panels=panels,
        legend=panels[0].legend,
        across=2 if len(panels) in (1, 2, 4) else 3,
    )


def _said_once(sentences: list[str]) -> list[str]:
    """`sentences` has one for each panel, or an empty one. If they differ, each names its panels."""
    letters: dict[str, list[str]] = {}
    for letter, sentence in zip(ascii_uppercase, sentences, strict=False):
        if sentence:
            letters.setdefault(sentence, []).append(letter)
    if len(letters) == 1:
        return list(letters)
    return [f"{listed(named)}: {sentence}" for sentence, named in letters.items()]
