"""The tipping points of every conclusion."""

from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.additions import TippingPoint
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell
from prepost_core.report.voice import Voice


def tipping_table(voice: Voice) -> list[TableBlock]:
    """Only when there are conclusions besides the main one, which the sentences give."""
    sensitivities = [(each.primary, each.sensitivity) for each in voice.analysis.treatments if each.sensitivity]
    if not any(each.further_tipping for _, each in sensitivities):
        return []
    words, rows = voice.contrasts, []
    for result, each in sensitivities:
        for point in (each.tipping, each.tipping_control, *each.further_tipping):
            if isinstance(point, TippingPoint):
                both = point.conclusion == "margin" and len(voice.margins) == 2
                texts = "Both margins" if both else capitalised(point.conclusion), "yes" if point.holds else "no"
                who = Cell(words.side_title(point.shifted)), count_cell(point.dropouts)
                rows.append([*words.cells(result.contrast), *map(Cell, texts), *who, _shift_cell(voice, point.shift)])
    headings = [
        *words.headings,
        *map(text_heading, ("Boundary", "Excluded by the interval\nbefore any shift", "Arm shifted")),
    ]
    headings += [Heading("Dropouts, n"), Heading(voice.scale.tipping_title(voice.unit))]
    how = voice.scale.shift_verb
    legend = (
        f"When the value in the last column {how} that arm's imputed values, the {voice.ci} just reaches the boundary."
    )
    if any(not row[-1].numbers for row in rows):
        legend += " It is “none” if no shift has that effect."
    return [TableBlock("Tipping points for each conclusion", headings, rows, [legend])]


def _shift_cell(voice: Voice, shift: float | None) -> Cell:
    if shift is None:
        return Cell("none")
    return Cell(voice.scale.shift_figure(shift), (voice.scale.link.value(shift),))
