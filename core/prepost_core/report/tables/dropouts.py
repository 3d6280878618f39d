"""The primary result under each assumption about dropouts, and what they were like at baseline."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import ABSENT, decimals_for, number
from prepost_core.model.messages.words import capitalised
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.settings.catalogue import MISSING
from prepost_core.report.charts.forests import DUNNETT
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import number_cell
from prepost_core.report.prose.dropouts import approaches
from prepost_core.report.tables.parts import Footnotes, sizes_cell
from prepost_core.report.voice import Voice, estimator_name, shares_a_family


def approaches_table(voice: Voice, arm: int, sensitivity: Sensitivity) -> TableBlock:
    named = approaches(voice, sensitivity)
    imputed = any(result.pooling for _, result in named)
    notes, rows = Footnotes(), []
    for name, result in named:
        guesswork = [Cell(ABSENT)] * 2
        if pooling := result.pooling:
            share, error = 100 * pooling.missing_information, pooling.estimate_error
            guesswork = [Cell(f"{number(share, 0)}%", (share,)), number_cell(error, decimals_for(error, 2))]
        rows.append(
            [
                Cell(name + notes.mark(result.unavailable, result.record.fallback)),
                Cell(f"{METHODS[result.method].name}, {estimator_name(result)}"),
                sizes_cell(result),
                voice.effect_cell(result),
                voice.headline_p_cell(result),
                *guesswork * imputed,
            ]
        )
    headings = [text_heading("Approach"), text_heading("Method"), voice.sizes_heading]
    headings += [
        voice.effect_heading(voice.scale.measure),
        Heading("p"),
        *[Heading("FMI"), Heading("MC error")] * imputed,
    ]
    plan, legend = voice.analysis.plan, ""
    if imputed:
        legend = (
            f"{plan.imputations:,} imputations, seed {plan.seed}. FMI: the fraction of missing information. MC error: "
            f"the Monte Carlo error of the {'log ratio' if voice.ratio else 'estimate'}."
        )
    for id in sensitivity.by_approach:
        if id != "complete":
            legend += f" {capitalised(voice.approach_name(id))}: {MISSING[id].plain.lower()}."
    legend += DUNNETT * shares_a_family([result for _, result in named])
    if voice.record.shift:
        legend += f" These rows are without the primary analysis's shift of {voice.shift(voice.record.shift)}."
    effect = voice.effect_name(voice.scale.measure, voice.trial.contrasts[arm - 1])
    title = f"{effect}, {voice.when(voice.trial.primary_visit)}, under each assumption about dropouts"
    return TableBlock(title, headings, rows, [*[legend.strip()] * bool(legend), *notes.lines])
