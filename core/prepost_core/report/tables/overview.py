"""Several outcomes at their primary visits, side by side."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import listed
from prepost_core.report.charts import forests
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes, sizes_cell
from prepost_core.report.voice import Voice, shares_a_family


def overview_blocks(voices: list[Voice]) -> list[Block]:
    first = voices[0]
    holm = any(each.holm_p is not None for voice in voices for each in voice.analysis.treatments)
    headings = [
        text_heading("Outcome"),
        *first.arm_heading,
        first.sizes_heading,
        Heading(f"Effect ({first.ci})", ESTIMATE_PARTS),
        Heading("p"),
        *[Heading("Holm p")] * holm,
        text_heading("Better is"),
    ]
    notes, rows = Footnotes(), []
    for voice in voices:
        name = voice.row_title() + (", primary" if voice is first else "")
        rows += [
            [
                Cell(name + notes.mark(each.primary.unavailable)),
                *voice.arm_cell(each.primary),
                sizes_cell(each.primary),
                voice.effect_cell(each.primary),
                voice.headline_p_cell(each.primary),
                *[voice.p_cell(each.holm_p)] * holm,
                Cell(voice.analysis.outcome.better or ABSENT),
            ]
            for each in voice.analysis.treatments
        ]
    methods = listed(dict.fromkeys(METHODS[voice.primary.method].name for voice in voices))
    legend = f"{methods}: {first.treatments} against {first.control}."
    legend += forests.DUNNETT * shares_a_family(first.headlines)
    if holm:
        legend += f" Holm p allows for the {len(rows)} comparisons; the intervals do not allow for several outcomes."
    else:
        legend += " Neither p-values nor intervals allow for testing several outcomes."
    table = TableBlock(
        "All outcomes at their primary visits", headings, rows, [legend, *notes.lines], range(len(first.headlines))
    )
    return [table, *forests.outcomes_forest(voices)]
