"""The primary comparison, arm by arm."""

from prepost_core.analysis.advising.two_values import baseline_is_another_measure
from prepost_core.model.messages.words import capitalised, spaced
from prepost_core.model.results.result import Effect
from prepost_core.model.results.summaries import Summary
from prepost_core.report.contrast_words import adjustment_of
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import Figures, count_cell
from prepost_core.report.prose.finding import adjusted_for
from prepost_core.report.tables.arm_figures import (
    GEOMETRIC,
    MEAN,
    MEDIAN,
    ArmFigure,
    baseline_figure,
    figure_cell,
    followup_figure,
)
from prepost_core.report.tables.changes import NO_TREATMENT_EFFECT
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes, legend_and_notes
from prepost_core.report.voice import Voice

_Column = tuple[Heading, list[Cell]]


def arms_table(voice: Voice) -> TableBlock:
    """What CONSORT asks for each arm: numbers, summaries, the effect and its precision."""
    notes, arms = Footnotes(), voice.analysis.arms
    inline = voice.contrasts.by_arm  # other contrasts have no arm's row to stand in
    marks = ["", *(notes.mark(row.unavailable) for row in voice.headlines)] if inline else [""] * len(arms)
    columns = [
        (
            text_heading(capitalised(voice.nouns.arm)),
            [Cell(title + mark) for title, mark in zip(voice.arm_titles, marks, strict=True)],
        ),
        (Heading("Analysed"), [count_cell(arm.analysed) for arm in arms]),
        *_observed_columns(voice),
    ]
    legend, observed = [], "Each column of observed values uses everyone who has data for it"
    if voice.trial.excluded:
        observed += " and was not excluded"
    if _has_change(voice):
        legend.append(NO_TREATMENT_EFFECT)
    if _has_change(voice) and (voice.trial.incomplete.any() or (voice.trial.pairing and voice.record.lost)):
        legend.append(f"{observed}, whether analysed or not, so the change may not equal follow-up minus baseline.")
    elif voice.trial.event and voice.trial.has_baseline and voice.trial.incomplete.any():
        legend.append(f"{observed}, whether analysed or not.")
    elif voice.trial.event and any(arm.followup.n != arm.analysed for arm in arms):
        legend.append("Events are counted among those with a value, whether or not they were analysed.")
    if not voice.method.model.pairwise and any(isinstance(mean, Effect) for mean in voice.analysis.primary_means.means):
        columns.append(_modelled_column(voice))
        model = "the primary model"
        if (terms := adjusted_for(voice.primary)) and not voice.trial.pairing:
            model += f", which is adjusted for {terms}"
        legend.append(f"The last {'two columns are' if inline else 'column is'} from {model}.")
    if inline:
        name = f"{voice.measure.name},\n{voice.measure.unit('')}" if voice.trial.event else voice.measure.name
        heading = Heading(f"{capitalised(name)}\n({voice.ci})", ESTIMATE_PARTS)
        columns.append((heading, [Cell("reference"), *map(voice.effect_cell, voice.headlines)]))
    if inline and (adjustment := adjustment_of(voice.headlines)):
        legend.append(f"The last column's intervals are adjusted by {adjustment.name}'s method.")
    headings = [heading for heading, _ in columns]
    rows = list(zip(*(cells for _, cells in columns), strict=True))
    title = voice.opening(f"{voice.defined(voice.subject)}, by {voice.nouns.arm}")
    return TableBlock(title, headings, rows, legend_and_notes(legend, notes))


def _has_change(voice: Voice) -> bool:
    """Between a number and a yes or no, nothing can be said to have changed. A mean change suits no geometric mean."""
    if followup_figure(voice) == GEOMETRIC:
        return False
    return voice.trial.has_baseline and not voice.trial.event and not baseline_is_another_measure(voice.trial)


def _observed_columns(voice: Voice) -> list[_Column]:
    arms, visit = voice.analysis.arms, voice.visit_title(voice.trial.primary_visit)

    def described(name: str, figure: ArmFigure, summaries: list[Summary]) -> _Column:
        return Heading(f"{name},\n{figure.name}", figure.parts), [
            figure_cell(voice, figure, each) for each in summaries
        ]

    columns = [described(visit, followup_figure(voice), [arm.followup for arm in arms])]
    if voice.trial.has_baseline:
        name = "Baseline"
        if voice.trial.responder:  # it is of the number
            name = voice.titled(spaced(name, voice.number_noun or "value"))
        columns.insert(0, described(name, baseline_figure(voice), [arm.baseline for arm in arms]))
    if _has_change(voice):
        columns.append(described("Change", MEDIAN if voice.method.of_ranks else MEAN, [arm.change for arm in arms]))
    return columns


def _modelled_column(voice: Voice) -> _Column:
    quantity, measure = voice.method.quantity, voice.measure
    in_outcome_units = quantity == "follow-up" or measure.in_outcome_units
    decimals = voice.value_decimals if in_outcome_units and not voice.trial.event else voice.decimals(voice.primary)
    name = f"{'Adjusted' if adjusted_for(voice.primary) else 'Modelled'} {measure.mean_name(quantity)}"
    cells = [Figures(measure, decimals).effect(mean) for mean in voice.analysis.primary_means.means]
    return Heading(f"{name}\n({voice.ci})", ESTIMATE_PARTS), cells
