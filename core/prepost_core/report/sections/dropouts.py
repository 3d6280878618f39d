"""How much the finding depends on the people who have no follow-up value."""

import math

import numpy as np

from prepost_core.methods.registry import METHODS
from prepost_core.model.catalogue import MISSING
from prepost_core.model.comparison import Unavailable
from prepost_core.model.results import MarginTest, Sensitivity, TippingPoint
from prepost_core.model.words import capitalised, count
from prepost_core.report.document import Block, Cell, Chart, Heading, Layer, Paragraph, Table, text_heading
from prepost_core.report.formatting import decimals_for, number
from prepost_core.report.sections import charts
from prepost_core.report.sections.participants import characteristics_table
from prepost_core.report.sections.voice import Footnotes, Voice, estimator_name, sizes_cell


def missing_blocks(voice: Voice) -> list[Block]:
    sensitivity = voice.analysis.first.sensitivity
    if sensitivity is None:
        return []
    blocks: list[Block] = [
        Paragraph(
            "Nobody knows the missing values, and each row below rests on a different assumption about them. "
            "The closer the rows agree, the less the dropouts matter."
        ),
        _approaches_table(voice, sensitivity),
        Paragraph(tipping_sentence(voice)),
    ]
    if isinstance(sensitivity.tipping, TippingPoint):
        blocks.append(_tipping_chart(voice, sensitivity.tipping))
    groups = [f"{arm},\n{who}" for arm in voice.arm_titles for who in ("completers", "dropouts")]
    return [*blocks, characteristics_table(voice, "Completers and dropouts at baseline", sensitivity.dropouts, groups)]


def _approaches_table(voice: Voice, sensitivity: Sensitivity) -> Table:
    plan = voice.analysis.plan
    named = [(capitalised(MISSING[name].name), result) for name, result in sensitivity.by_approach.items()]
    notes = Footnotes()
    rows = [
        [
            Cell(name + notes.mark(result.unavailable)),
            Cell(f"{METHODS[result.method].name}, {estimator_name(result)}"),
            sizes_cell(result),
            voice.effect_cell(result),
            voice.p_cell(result.p),
        ]
        for name, result in (*named, ("All observed values", sensitivity.observed[0]))
    ]
    headings = [
        text_heading("Approach"),
        text_heading("Method"),
        voice.sizes_heading,
        voice.effect_heading,
        Heading("p"),
    ]
    legend = f"Analysed: {voice.control} / {voice.treatment}. {plan.imputations:,} imputations, seed {plan.seed}."
    if voice.analysis.outcome.delta:
        legend += (
            f" These rows are without the primary analysis's shift of {voice.shift(voice.analysis.outcome.delta)}."
        )
    return Table(voice.effect_name, headings, rows, [legend, *notes.lines])


def tipping_sentence(voice: Voice, only_if_found: bool = False) -> str:
    sensitivity, outcome = voice.analysis.first.sensitivity, voice.analysis.outcome
    tipping = sensitivity.tipping if sensitivity else Unavailable("")
    if isinstance(tipping, Unavailable):
        return "" if only_if_found else f"There is no tipping point. {tipping.reason}"
    dropouts = f"the {count(tipping.dropouts, 'dropout')} in {voice.treatment}"
    boundary = "the margin" if voice.margins else "no effect"
    as_control = voice.analysis.plan.missing == "as-control"
    basis = f"than predicted from {voice.control if as_control else 'the completers in their arm'}"
    if tipping.shift is None:
        return f"After imputation, no shift in the values of {dropouts} changes whether the interval clears {boundary}."
    if voice.ratio:
        change = abs(100 * math.expm1(min(tipping.shift, 700)))
        size = f"{number(change, decimals_for(change, 2))}%"
    else:
        size = voice.with_unit(number(abs(tipping.shift), decimals_for(tipping.shift, 2)))
    side = "higher" if tipping.shift > 0 else "lower"
    did = (
        f"did on average {size} {'better' if side == outcome.better else 'worse'}"
        if outcome.better
        else f"were on average {size} {side}"
    )
    imputation = "imputation with no shift" if voice.analysis.outcome.delta else "imputation"
    if not tipping.holds:
        return f"After {imputation} the interval does not clear {boundary}. It would if {dropouts} {did} {basis}."
    if _is_the_primary_finding(voice, tipping):
        return f"The finding holds unless {dropouts} {did} {basis}; at that point the interval reaches {boundary}."
    clear = f"Unlike the primary analysis, {imputation} gives an interval wholly {_side_of(tipping)} {boundary}"
    return f"{clear}, unless {dropouts} {did} {basis}."


def _side_of(tipping: TippingPoint) -> str:
    return "above" if np.interp(0, tipping.shifts, tipping.estimates) > tipping.boundary else "below"


def _is_the_primary_finding(voice: Voice, tipping: TippingPoint) -> bool:
    margin, effect = voice.analysis.first.margin, voice.analysis.primary.effect
    if isinstance(margin, MarginTest):
        return margin.shown
    no_effect = 1 if voice.is_ratio(voice.analysis.primary) else 0
    if isinstance(effect, Unavailable):
        return False
    return effect.ci_low > no_effect if _side_of(tipping) == "above" else effect.ci_high < no_effect


def _tipping_chart(voice: Voice, tipping: TippingPoint) -> Chart:
    shifts, lows, highs = tipping.shifts.tolist(), tipping.ci_lows.tolist(), tipping.ci_highs.tolist()
    units = "log scale" if voice.ratio else voice.unit
    x = charts.axis(
        f"Shift in the imputed values of {voice.treatment}" + (f" ({units})" if units else ""), shifts, pad=0
    )
    y = charts.axis("Ratio" if voice.ratio else voice.titled("Difference"), [*lows, *highs, tipping.boundary])
    layers = [
        Layer("area", [*shifts, *shifts[::-1]], [*lows, *highs[::-1]], charts.TREATMENT),
        Layer("line", shifts, tipping.estimates.tolist(), charts.TREATMENT),
        charts.horizontal(tipping.boundary, x, charts.MARGIN if voice.margins else charts.GUIDE),
    ]
    caption = f"The estimate and its {voice.level} interval as the dropouts' imputed values are shifted. "
    caption += f"The horizontal line is {'the margin' if voice.margins else 'no effect'}."
    if tipping.shift is not None:
        layers.append(charts.vertical(tipping.shift, y, charts.DOTTED))
        caption += " The dotted line is the tipping point."
    return Chart("tipping", "Tipping point", caption, x, y, layers)
