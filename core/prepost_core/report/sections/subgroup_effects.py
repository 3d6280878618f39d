"""The effect by subgroup, always labelled as exploratory."""

from prepost_core.model.comparison import Unavailable
from prepost_core.model.words import people
from prepost_core.report.document import Block, Cell, Paragraph, Table, text_heading
from prepost_core.report.formatting import label, p_phrase
from prepost_core.report.sections import forests
from prepost_core.report.sections.voice import Footnotes, Voice, estimator_name, sizes_cell


def subgroup_blocks(voice: Voice) -> list[Block]:
    subgroups = voice.analysis.first.subgroups
    if subgroups is None:
        return []
    factor, p = label(subgroups.factor), subgroups.interaction_p
    if isinstance(p, Unavailable):
        verdict = f"Whether the effect differs by {factor} could not be tested. {p.reason}"
    elif p < 0.05:
        verdict = f"The effect may differ by {factor} (test of interaction, {p_phrase(p)})."
    else:
        verdict = f"There is no clear sign that the effect differs by {factor} (test of interaction, {p_phrase(p)})."
    notes = Footnotes()
    rows = [
        [Cell(label(level) + notes.mark(result.unavailable)), sizes_cell(result), voice.effect_cell(result)]
        for level, result in subgroups.by_level.items()
    ]
    legend = (
        f"One ANCOVA I with {factor} and its interaction with arm, on complete cases; standard errors: "
        f"{estimator_name(next(iter(subgroups.by_level.values())))}. Analysed: {voice.control} / {voice.treatment}."
    )
    if subgroups.without_level:
        legend += f" Left out for having no value of {factor}: {people(subgroups.without_level)}."
    return [
        Paragraph(
            f"{verdict} Subgroup results are exploratory: they are imprecise, and some differ by chance. "
            "Judge by the test of interaction, not by each subgroup's own interval."
        ),
        Table(
            voice.effect_name,
            [text_heading(factor), voice.sizes_heading, voice.effect_heading],
            rows,
            [legend, *notes.lines],
        ),
        *forests.subgroups_forest(voice, subgroups),
    ]
