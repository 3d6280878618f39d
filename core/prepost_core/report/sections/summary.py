"""The page that stands alone, and the overview of several outcomes."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.comparison import Effect
from prepost_core.model.results import Summary
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Remark, Remarks, Table, text_heading
from prepost_core.report.formatting import ABSENT, count_cell, estimate_cell, mean_sd_cell, number_cell
from prepost_core.report.sections import forests
from prepost_core.report.sections.dropouts import tipping_sentence
from prepost_core.report.sections.finding import finding, margin_text, reading_of_interval, standardised_text
from prepost_core.report.sections.voice import ESTIMATE_PARTS, Footnotes, Voice, sizes_cell

_PLANNED = {
    True: "The authors state that this method was chosen before the data were seen.",
    False: "This method was not chosen before the data were seen, so the result is exploratory.",
    None: "It is not stated whether this method was chosen before the data were seen.",
}


def summary_blocks(voice: Voice, prespecified: bool | None) -> list[Block]:
    analysis = voice.analysis
    blocks: list[Block] = [Paragraph(finding(voice), "finding")]
    texts = margin_text(voice), reading_of_interval(voice), standardised_text(voice)
    blocks += [Paragraph(text) for text in texts if text]
    blocks += [Paragraph(f"Primary analysis: {voice.method_line(analysis.primary)}. {_PLANNED[prespecified]}", "small")]
    if warnings := [Remark(note.text, warning=True) for note in analysis.remarks if note.kind == "warning"]:
        blocks.append(Remarks("", warnings))
    blocks.append(_arms_table(voice))
    remarks = []
    if analysis.first.sensitivity and (tipping := tipping_sentence(voice, only_if_found=True)):
        remarks.append(Remark(tipping))
    remarks += [Remark(note.text) for note in analysis.remarks if note.kind == "advice"]
    if remarks:
        blocks.append(Remarks("Worth knowing", remarks))
    return blocks


def _arms_table(voice: Voice) -> Table:
    """What CONSORT 2025, item 26, asks for each arm: numbers, summaries, the effect and its precision."""
    analysis, decimals = voice.analysis, voice.value_decimals
    primary = analysis.primary

    def described(summary: Summary) -> Cell:
        cell = mean_sd_cell(summary.mean, summary.sd, decimals)
        return Cell(cell.text, (summary.mean, None, None, summary.sd))

    parts = (*ESTIMATE_PARTS, "SD")
    headings = [text_heading(""), *(Heading(title, parts) for title in voice.arm_titles)]
    rows = [
        [Cell("People in the file"), *(count_cell(arm.in_file) for arm in analysis.arms)],
        [Cell("With a follow-up value"), *(count_cell(arm.followup.n) for arm in analysis.arms)],
        [Cell("In the primary analysis"), *(count_cell(arm.analysed) for arm in analysis.arms)],
        [Cell("Baseline, mean (SD)"), *(described(arm.baseline) for arm in analysis.arms)],
        [Cell("Follow-up, mean (SD)"), *(described(arm.followup) for arm in analysis.arms)],
        [Cell("Change, mean (SD)"), *(described(arm.change) for arm in analysis.arms)],
    ]
    if voice.ratio:
        means = (number_cell(arm.followup.geometric_mean, decimals) for arm in analysis.arms)
        rows.append([Cell("Follow-up, geometric mean"), *means])
    footnotes = []
    if any(arm.change.n < arm.in_file for arm in analysis.arms):
        footnotes.append(
            "Each mean is of the people who have that value, so the change need not equal their difference."
        )
    adjusted = analysis.adjusted_means
    if len(found := [mean for mean in adjusted.means if isinstance(mean, Effect)]) == len(analysis.arms):
        cells = (estimate_cell(mean.estimate, mean.ci_low, mean.ci_high, decimals) for mean in found)
        rows.append([Cell(f"Follow-up, adjusted {'geometric ' * voice.ratio}mean ({voice.ci})"), *cells])
        footnotes.append(f"Adjusted means are from {METHODS[adjusted.method].name}, as if both arms had started alike.")
    kind = "Ratio" if voice.is_ratio(primary) else "Difference"
    of = " in percent change" if primary.method == "percent-change" else ""
    rows.append([Cell(f"{kind}{of} ({voice.ci})"), Cell("reference"), voice.effect_cell(primary)])
    return Table(voice.titled(voice.name), headings, rows, [" ".join(footnotes)] if footnotes else [], [len(rows) - 1])


def overview_blocks(voices: list[Voice]) -> list[Block]:
    first = voices[0]
    holm = first.analysis.plan.holm
    headings = [
        text_heading("Outcome"),
        first.sizes_heading,
        Heading(f"Effect ({first.ci})", ESTIMATE_PARTS),
        Heading("p"),
        *([Heading("Holm p")] if holm else []),
        text_heading("Better is"),
    ]
    notes = Footnotes()
    rows = []
    for voice in voices:
        analysis, primary = voice.analysis, voice.analysis.primary
        name = f"{voice.name} (ratio)" if voice.is_ratio(primary) else voice.titled(voice.name)
        rows.append(
            [
                Cell(name + (", primary" if voice is first else "") + notes.mark(primary.unavailable)),
                sizes_cell(primary),
                voice.effect_cell(primary),
                voice.p_cell(primary.p),
                *([voice.p_cell(analysis.first.holm_p)] if holm else []),
                Cell(analysis.outcome.better or ABSENT),
            ]
        )
    multiplicity = (
        f"Holm p allows for testing {len(voices)} outcomes; the intervals do not."
        if holm
        else "Neither p-values nor intervals allow for testing several outcomes."
    )
    legend = (
        f"{METHODS[first.analysis.plan.primary].name}: {first.treatment} against {first.control}. "
        f"Analysed: {first.control} / {first.treatment}. {multiplicity}"
    )
    return [Table("All outcomes", headings, rows, [legend, *notes.lines], [0]), *forests.outcomes_forest(voices)]
