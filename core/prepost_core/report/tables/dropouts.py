"""The primary result under each assumption about dropouts."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.measures.measure import Measure
from prepost_core.model.messages.numerals import ABSENT, decimals_for, number
from prepost_core.model.messages.words import capitalised, listed, titled
from prepost_core.model.results.additions import Sensitivity
from prepost_core.model.results.result import Pooling
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import Figures
from prepost_core.report.prose.abbreviations import errors_key, key_sentence, methods_key
from prepost_core.report.prose.dropouts import approaches, is_the_primary
from prepost_core.report.prose.population import filled_kinds
from prepost_core.report.tables.parts import Footnotes, legend_and_notes, sizes_cell
from prepost_core.report.voice import Voice, estimator_name

_DOES = {
    "impute": "predicts dropouts' values from their own arm",
    "as-control": "predicts dropouts' values from the control arm",
    "jump": "assumes that any benefit is lost after dropout",
    "weight": "gives more weight to completers who resemble the dropouts",
    "locf": "replaces a missing value with the person's latest earlier one, and is not advised",
    "no-event": "counts a missing outcome as no event",
}


def approaches_table(voice: Voice, sensitivity: Sensitivity) -> TableBlock:
    named, measure = approaches(voice, sensitivity), voice.scale.measure
    results = [result for _, result in named]
    contrast, imputed = results[0].contrast, any(result.pooling for result in results)
    headings = [text_heading("Approach"), text_heading("Method"), voice.contrasts.sizes_heading(contrast)]
    headings += [voice.effect_heading(measure), Heading("p")]
    if imputed:
        headings += [Heading("FMI"), Heading("MC error")]
    notes, rows = Footnotes(), []
    primary = [index for index, row in enumerate(results) if is_the_primary(voice, row)][:1]
    for index, (name, result) in enumerate(named):
        row = [
            Cell(
                titled(name, "primary" if index in primary else "")
                + notes.mark(result.unavailable, result.record.fallback)
            ),
            Cell(METHODS[result.method].name + (f", {estimator_name(result)}" if result.variance else "")),
            sizes_cell(result),
            voice.effect_cell(result),
            voice.headline_p_cell(result),
        ]
        rows.append(row + _guesswork(result.pooling, measure) if imputed else row)
    legend = []
    if contrast == voice.headlines[0].contrast:  # the tables that follow need no repeat
        key = [*methods_key(voice, results), *errors_key(results), *(_imputation_key(voice) if imputed else ())]
        legend.append(key_sentence(*key))
        explained = (id for id in sensitivity.by_approach if id in _DOES)
        legend += [f"{capitalised(voice.approach_name(id))} {_DOES[id]}." for id in explained]
    if filling := [name for name, result in named if result.record.filled]:
        what = filled_kinds(each for result in results for each in result.record.filled)
        legend.append(f"Missing {what} were filled in for {listed(name.lower() for name in filling)}.")
    if imputed:
        plan = voice.analysis.plan
        legend.append(f"There were {plan.imputations:,} imputations, with seed {plan.seed}.")
    legend.append(adjustment_sentence(results, with_p=True))
    if delta := voice.analysis.outcome.delta:
        legend.append(f"These rows are without the shift of {voice.shift(delta)}.")
    if not primary:
        legend.append("The primary analysis is not among these rows.")
    when = voice.when(voice.trial.primary_visit)
    title = f"{voice.effect_name(measure, contrast)}, {when}, under each assumption about dropouts"
    return TableBlock(title, headings, rows, legend_and_notes(legend, notes), primary)


def _guesswork(pooling: Pooling | None, measure: Measure) -> list[Cell]:
    if pooling is None:
        return [Cell(ABSENT), Cell(ABSENT)]
    share, error = 100 * pooling.missing_information, pooling.estimate_error
    return [Cell(f"{number(share, 0)}%", (share,)), Figures(measure, decimals_for(error, 2)).number(error)]


def _imputation_key(voice: Voice) -> list[str]:
    measure = voice.scale.measure
    estimate = f"{measure.link.prefix}{measure.estimate_name}"
    return ["FMI, fraction of missing information", f"MC error, Monte Carlo error of the {estimate}"]
