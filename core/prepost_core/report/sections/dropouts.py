"""How much the finding depends on the people who have no follow-up value."""

from dataclasses import replace

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.numerals import ABSENT, decimals_for, number
from prepost_core.model.messages.words import capitalised, listed
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.results.result import Result
from prepost_core.model.results.summaries import BaselineTable
from prepost_core.model.settings.catalogue import MISSING
from prepost_core.report.document import Block, Cell, Heading, Paragraph, Table, text_heading
from prepost_core.report.formatting import number_cell
from prepost_core.report.sections.characteristics import characteristics_tables
from prepost_core.report.sections.forests import DUNNETT
from prepost_core.report.sections.tipping import tipping_charts, tipping_sentences, tipping_table
from prepost_core.report.sections.voice import Footnotes, Voice, estimator_name, shares_a_family, sizes_cell


def sensitivities_of(voice: Voice) -> list[Sensitivity]:
    """For each treatment arm, or for none."""
    return [each.sensitivity for each in voice.analysis.treatments if each.sensitivity]


def approaches(voice: Voice, sensitivity: Sensitivity) -> list[tuple[str, Result]]:
    named = [(capitalised(voice.approach_name(name)), result) for name, result in sensitivity.by_approach.items()]
    return named + [("All observed values", result) for result in sensitivity.observed]


def missing_blocks(voice: Voice) -> list[Block]:
    if not (by_arm := sensitivities_of(voice)):
        return []
    groups = [f"{arm},\n{who}" for arm in voice.arm_titles for who in ("completers", "dropouts")]
    at = voice.trial.primary_visit
    who = f"Completers have {'every follow-up' if at is None else f'a value {voice.when(at)}'}, and dropouts do not."
    return [
        Paragraph(
            "Nobody knows the missing values, so each row below rests on an assumption about them. Rows that take "
            "dropouts to be like others in their own arm tend to agree, and their agreement does not test that."
        ),
        *(_approaches_table(voice, arm, sensitivity) for arm, sensitivity in enumerate(by_arm, 1)),
        *map(Paragraph, tipping_sentences(voice)),
        *tipping_table(voice),
        *tipping_charts(voice),
        *characteristics_tables(voice, "Completers and dropouts at baseline", _side_by_side(by_arm), groups, [who]),
    ]


def _side_by_side(by_arm: list[Sensitivity]) -> BaselineTable:
    """Each comparison's table opens with the same two columns, the control's."""
    first, *others = (each.dropouts for each in by_arm)
    rows = [
        replace(
            row,
            summaries=row.summaries + tuple(each for other in beside for each in other.summaries[2:]),
            quartiles=row.quartiles + tuple(each for other in beside for each in other.quartiles[2:]),
            counts=row.counts + tuple(each for other in beside for each in other.counts[2:]),
        )
        for row, *beside in zip(first.rows, *(table.rows for table in others), strict=True)
    ]
    return BaselineTable(first.sizes + tuple(size for table in others for size in table.sizes[2:]), tuple(rows))


def pooling_text(voice: Voice) -> str:
    """How much of an imputed primary result is guesswork."""
    poolings = {row.arm: row.pooling for row in voice.fitted if row.pooling}
    if not poolings or voice.record.missing == "complete":
        return ""
    shares, errors = [], []
    for arm, pooling in poolings.items():
        whose, error = f" for {voice.arms[arm]}" * voice.several_arms, pooling.estimate_error
        shares.append(f"{number(100 * pooling.missing_information, 0)}%{whose}")
        if voice.is_ratio(voice.primary):
            errors.append(f"{number(100 * error, decimals_for(100 * error, 2))}% of the ratio")
        else:
            size, unit = number(error, decimals_for(error, 2)), voice.method.own_unit
            errors.append(f"{size} {unit}" if unit else voice.with_unit(size))
    return (
        f"The fraction of missing information was {listed(shares)}. With {pooling.imputations:,} imputations, the "
        f"Monte Carlo error of the estimate (its SD between sets of imputations) was {listed(errors)}."
    )


def _approaches_table(voice: Voice, arm: int, sensitivity: Sensitivity) -> Table:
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
    headings += [voice.effect_heading, Heading("p"), *[Heading("FMI"), Heading("MC error")] * imputed]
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
    title = f"{voice.effect_name(arm)}, {voice.when(voice.trial.primary_visit)}, under each assumption about dropouts"
    return Table(title, headings, rows, [*[legend.strip()] * bool(legend), *notes.lines])
