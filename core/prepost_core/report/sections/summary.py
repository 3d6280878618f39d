"""The finding with all that qualifies it, and the primary comparison arm by arm."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Offer
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.results.result import Effect
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Remark, Remarks, Table, text_heading
from prepost_core.report.formatting import count_cell, estimate_cell, mean_sd_cell, number_cell
from prepost_core.report.sections import finding, forests
from prepost_core.report.sections.dropouts import pooling_text
from prepost_core.report.sections.population import estimand, everyone_text, method_line, population
from prepost_core.report.sections.tipping import tipping_sentences
from prepost_core.report.sections.verdicts import margin_texts
from prepost_core.report.sections.voice import ESTIMATE_PARTS, Footnotes, Voice, shares_a_family

_PLANNED = {
    True: "The authors state that this method was chosen before the data were seen.",
    False: "This method was not chosen before the data were seen, so the result is exploratory.",
    None: "It is not stated whether this method was chosen before the data were seen.",
}


def summary_blocks(voice: Voice, prespecified: bool | None, secondary: bool) -> list[Block]:
    analysis = voice.analysis
    texts = [
        *margin_texts(voice),
        everyone_text(voice),
        finding.reading_of_intervals(voice),
        f"{finding.multiplicity_text(voice)} {finding.overall_text(voice)}".strip(),
        finding.holm_text(voice),
        finding.standardised_text(voice),
    ]
    blocks: list[Block] = [Paragraph(finding.finding(voice), "finding"), *(Paragraph(text) for text in texts if text)]
    if voice.fitted:
        how = f"{'Method' if secondary else 'Primary analysis'}: {method_line(voice)}. It includes {population(voice)}."
        how = " ".join(filter(None, (how, estimand(voice), pooling_text(voice), _PLANNED[prespecified])))
        blocks.append(Paragraph(how, "small"))
    beside_verdicts = {each.margin.caveat for each in analysis.treatments if isinstance(each.margin, MarginTest)}
    notes = [note for note in analysis.remarks if note.text not in beside_verdicts]
    if warnings := [_remark(note) for note in notes if note.kind == "warning"]:
        blocks.append(Remarks("", warnings))
    remarks = [Remark(text) for text in tipping_sentences(voice, with_reasons=False)]
    if remarks := remarks + [_remark(note) for note in notes if note.kind == "advice"]:
        blocks.append(Remarks("Worth knowing", remarks))
    return blocks


def _remark(note: Note) -> Remark:
    remedy = note.remedy if isinstance(note, Offer) else None
    flags = note.command_line if isinstance(note, FlaggedNote) else ""
    return Remark(note.text, "", note.kind == "warning", remedy, flags)


def primary_blocks(voice: Voice) -> list[Block]:
    return [_arms_table(voice), *(forests.arms_forest(voice) if voice.several_arms else ())]


def _arms_table(voice: Voice) -> Table:
    """What CONSORT asks for each arm: numbers, summaries, the effect and its precision."""
    analysis, decimals, notes = voice.analysis, voice.value_decimals, Footnotes()
    means = analysis.primary_means.means
    modelled = any(isinstance(mean, Effect) for mean in means)
    visit = voice.visit_title(voice.trial.primary_visit)
    headings = [text_heading("Arm"), Heading("Analysed")]
    headings += [Heading(f"{name},\nmean (SD)", ("mean", "SD")) for name in ("Baseline", visit, "Change")]
    headings += [Heading(f"{visit},\ngeometric mean")] * voice.ratio
    headings += [Heading(f"{_mean_name(voice)}\n({voice.ci})", ESTIMATE_PARTS)] * modelled
    headings.append(
        Heading(f"{'Ratio' if voice.is_ratio(voice.primary) else 'Difference'}\n({voice.ci})", ESTIMATE_PARTS)
    )
    changes = voice.method.quantity != "follow-up" and (voice.ratio or voice.method.own_unit)
    of_means = voice.decimals(voice.primary) if changes else decimals
    rows = []
    for title, arm, mean, result in zip(voice.arm_titles, analysis.arms, means, [None, *voice.headlines], strict=True):
        middle, low, high = (getattr(mean, name, None) for name in ("estimate", "ci_low", "ci_high"))
        rows.append(
            [
                Cell(title + notes.mark(result.unavailable if result else None)),
                count_cell(arm.analysed),
                *(mean_sd_cell(each.mean, each.sd, decimals) for each in (arm.baseline, arm.followup, arm.change)),
                *[number_cell(arm.followup.geometric_mean, decimals)] * voice.ratio,
                *[estimate_cell(middle, low, high, of_means)] * modelled,
                voice.effect_cell(result) if result else Cell("reference"),
            ]
        )
    legend = []
    if any(arm.change.n < arm.in_file for arm in analysis.arms):
        legend.append(
            "Each mean (SD) is of the people who have that value, so the change need not be their difference."
        )
    if modelled:
        legend.append(
            f"The last two columns are from the primary model, {METHODS[analysis.primary_means.method].name}"
            f"{', as if all arms had started alike' * bool(finding.adjusted_for(voice.primary))}."
        )
    legend += ["The last one's intervals are Dunnett's."] * shares_a_family(voice.headlines)
    title = f"{voice.titled(voice.subject)}, arm by arm"
    return Table(title, headings, rows, [*[" ".join(legend)] * bool(legend), *notes.lines])


def _mean_name(voice: Voice) -> str:
    quantity, ratio = voice.method.quantity, voice.is_ratio(voice.primary)
    name = f"{'geometric ' * ratio}mean" if quantity == "follow-up" else f"{'relative' if ratio else 'mean'} {quantity}"
    return capitalised(f"{'adjusted' if finding.adjusted_for(voice.primary) else 'modelled'} {name}")
