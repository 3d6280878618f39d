"""All the outcomes at their primary visits, in one table."""

from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import capitalised, people, titled
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell
from prepost_core.report.prose.cautions import outcomes_named
from prepost_core.report.tables.arm_figures import MEAN, ArmFigure, abbreviations, figure_cell, followup_figure
from prepost_core.report.tables.outcomes import effect_heading_name, effect_sentences
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes, legend_and_notes
from prepost_core.report.voice import Voice


def all_outcomes_table(voices: list[Voice]) -> TableBlock:
    first = voices[0]
    holm = any(each.holm_p is not None for voice in voices for each in voice.analysis.treatments)
    directions = any(voice.analysis.outcome.better_effect for voice in voices)
    one_visit = _share_a_visit(voices)
    describes_arms = len(first.arms) == 2  # more would not fit across a page
    sizes_differ = len({voice.record.analysed for voice in voices}) > 1 or not all(voice.fitted for voice in voices)
    headings = [text_heading("Outcome"), *first.contrasts.headings]
    if describes_arms:
        headings += _arm_headings(voices)
    if sizes_differ:
        headings.append(Heading("Analysed"))
    names_measures = len({voice.measure.name for voice in voices}) > 1
    if names_measures:
        headings.append(text_heading("Measure"))
    effect = "estimate" if names_measures else effect_heading_name(voices)
    headings += [Heading(f"{capitalised(effect)}\n({first.ci})", ESTIMATE_PARTS), Heading("p")]
    if holm:
        headings.append(Heading("Holm p"))
    if directions:
        headings.append(Heading("Better is"))

    notes, rows = Footnotes(), []
    for index, voice in enumerate(voices):
        name = voice.defined(voice.name if one_visit else voice.short_subject)
        for each in voice.findings:
            result = each.primary
            title = f"{name}, primary" if voice is first else name
            title = title if each is voice.findings[0] else ""
            leads_to = index if title and index else None  # the primary outcome's results are around this table
            row = [
                Cell(title + notes.mark(result.unavailable), outcome=leads_to),
                *voice.contrasts.cells(result.contrast),
            ]
            if describes_arms:
                row += _arm_cells(voice, voices)
            if sizes_differ:
                analysed = count_cell(voice.record.analysed) if voice.fitted else Cell(ABSENT)
                row.append(analysed if each is voice.findings[0] else Cell(""))
            if names_measures:
                row.append(Cell(_measure_name(voice) if each is voice.findings[0] else ""))
            row += [voice.effect_cell(result), voice.headline_p_cell(result)]
            if holm:
                row.append(voice.p_cell(each.holm_p))
            if directions:
                row.append(Cell(voice.analysis.outcome.better_effect or ABSENT))
            rows.append(row)
    legend = [
        _arms_legend(voices) if describes_arms else "",
        *effect_sentences(voices),
        adjustment_sentence([row for voice in voices for row in voice.headlines], with_p=True),
        "" if sizes_differ else f"Each analysis includes {people(first.record.analysed)}.",
        _multiplicity(voices, holm),
    ]
    title = f"All outcomes {first.when(first.trial.primary_visit)}" if one_visit else "All outcomes"
    return TableBlock(
        title, headings, rows, legend_and_notes(legend, notes), range(len(first.headlines)), numbered=False
    )


def _measure_name(voice: Voice) -> str:
    """With any unit that is not the outcome's own."""
    return titled(voice.measure.name, voice.measure.unit(""))


def _share_a_visit(voices: list[Voice]) -> bool:
    return voices[0].visits != ["follow-up"] and len({voice.when(voice.trial.primary_visit) for voice in voices}) == 1


def _one_figure(voices: list[Voice]) -> ArmFigure | None:
    figures = {followup_figure(voice) for voice in voices}
    return figures.pop() if len(figures) == 1 else None


def _arm_headings(voices: list[Voice]) -> list[Heading]:
    if figure := _one_figure(voices):
        return [Heading(f"{arm},\n{figure.name}", figure.parts) for arm in voices[0].arm_titles]
    return list(map(Heading, voices[0].arm_titles))


def _arm_cells(voice: Voice, voices: list[Voice]) -> list[Cell]:
    """In a column of several kinds of figure, a spreadsheet gets them as text."""
    cells = [figure_cell(voice, followup_figure(voice), arm.followup) for arm in voice.analysis.arms]
    return cells if _one_figure(voices) else [Cell(cell.text) for cell in cells]


def _arms_legend(voices: list[Voice]) -> str:
    by_figure: dict[ArmFigure, list[Voice]] = {}
    for voice in voices:
        by_figure.setdefault(followup_figure(voice), []).append(voice)
    if len(by_figure) == 1:
        return "".join(f"{meaning}." for meaning in abbreviations(set(by_figure) - {MEAN}))
    usual, *others = sorted(by_figure, key=lambda figure: len(by_figure[figure]), reverse=True)
    exceptions = (f"for {outcomes_named(by_figure[figure], voices)}, {figure.in_full}" for figure in others)
    return f"Values are {usual.in_full} or, {', or, '.join(exceptions)}."


def _multiplicity(voices: list[Voice], holm: bool) -> str:
    if not holm:
        return "Intervals and p-values are not adjusted for multiple outcomes."
    tests = len(voices) * len(voices[0].headlines)
    return f"Holm p is adjusted for the {tests} comparisons; the intervals are not adjusted for multiple outcomes."
