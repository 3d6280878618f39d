"""The primary comparison, arm by arm."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.result import Effect
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell, estimate_cell, mean_sd_cell, number_cell
from prepost_core.report.prose import finding
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes
from prepost_core.report.voice import Voice, shares_a_family


def arms_table(voice: Voice) -> TableBlock:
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
    return TableBlock(title, headings, rows, [*[" ".join(legend)] * bool(legend), *notes.lines])


def _mean_name(voice: Voice) -> str:
    quantity, ratio = voice.method.quantity, voice.is_ratio(voice.primary)
    name = f"{'geometric ' * ratio}mean" if quantity == "follow-up" else f"{'relative' if ratio else 'mean'} {quantity}"
    return capitalised(f"{'adjusted' if finding.adjusted_for(voice.primary) else 'modelled'} {name}")
