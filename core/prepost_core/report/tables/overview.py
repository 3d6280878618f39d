"""Several outcomes at their primary visits, side by side."""

from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import listed
from prepost_core.report.charts import forests
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes, legend_and_notes, sizes_cell
from prepost_core.report.voice import Voice


def overview_blocks(voices: list[Voice]) -> list[Block]:
    first = voices[0]
    holm = any(each.holm_p is not None for voice in voices for each in voice.analysis.treatments)
    headings = [text_heading("Outcome"), *first.contrasts.headings, first.contrasts.sizes_heading()]
    headings += [Heading(f"Effect ({first.ci})", ESTIMATE_PARTS), Heading("p")]
    if holm:
        headings.append(Heading("Holm p"))
    headings.append(text_heading("Better is"))
    notes, rows = Footnotes(), []
    for voice in voices:
        name = f"{voice.row_title()}, primary" if voice is first else voice.row_title()
        for each in voice.findings:
            result = each.primary
            row = [Cell(name + notes.mark(result.unavailable)), *voice.contrasts.cells(result.contrast)]
            row += [sizes_cell(result), voice.effect_cell(result), voice.headline_p_cell(result)]
            if holm:
                row.append(voice.p_cell(each.holm_p))
            rows.append([*row, Cell(voice.analysis.outcome.better_effect or ABSENT)])
    footnotes = legend_and_notes(_legend(voices, holm), notes)
    table = TableBlock("All outcomes at their primary visits", headings, rows, footnotes, range(len(first.headlines)))
    return [table, *forests.outcomes_forest(voices)]


def _legend(voices: list[Voice], holm: bool) -> list[str]:
    first = voices[0]
    methods = listed(dict.fromkeys(voice.method.name for voice in voices))
    legend = [
        f"{methods}: {first.contrasts.between()}.",
        adjustment_sentence([row for voice in voices for row in voice.headlines]),
    ]
    if not holm:
        return [*legend, "Neither p-values nor intervals allow for testing several outcomes."]
    tests = len(voices) * len(first.headlines)
    return [*legend, f"Holm p allows for the {tests} comparisons; the intervals do not allow for several outcomes."]
