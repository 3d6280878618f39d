"""The tipping points of every conclusion."""

import math

from prepost_core.model.messages.numerals import decimals_for, number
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
    rows = []
    for result, each in sensitivities:
        for point in (each.tipping, each.tipping_control, *each.further_tipping):
            if isinstance(point, TippingPoint):
                both = point.conclusion == "margin" and len(voice.margins) == 2
                texts = "Both margins" if both else capitalised(point.conclusion), "yes" if point.holds else "no"
                who = Cell(voice.arm_titles[point.arm]), count_cell(point.dropouts)
                rows.append([*voice.arm_cell(result), *map(Cell, texts), *who, _shift_cell(voice, point.shift)])
    headings = [*voice.arm_heading, *map(text_heading, ("Boundary", "Interval clears it", "Dropouts shifted"))]
    headings += [Heading("People"), Heading("Tipping ratio" if voice.ratio else voice.titled("Tipping shift"))]
    how = "multiplies" if voice.ratio else "is added to"
    legend = f"The last column {how} one arm's imputed values. At that point the interval just reaches the boundary."
    legend += " It is “none” if no shift gets it there." * any(not row[-1].numbers for row in rows)
    return [TableBlock("Tipping points for each conclusion", headings, rows, [legend])]


def _shift_cell(voice: Voice, shift: float | None) -> Cell:
    if shift is None:
        return Cell("none")
    if voice.ratio:
        ratio = math.exp(min(shift, 700))
        return Cell(number(ratio, max(decimals_for(min(ratio, abs(ratio - 1)), 2), 2)), (ratio,))
    return Cell("+" * (shift > 0) + number(shift, decimals_for(shift, 2)), (shift,))
