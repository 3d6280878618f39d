"""The effect by subgroup, always labelled as exploratory."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import label, listed, people, spaced
from prepost_core.model.results.additions import Subgroups
from prepost_core.model.results.result import Result
from prepost_core.report.charts import forests
from prepost_core.report.document import Block, Cell, Paragraph, TableBlock, text_heading
from prepost_core.report.names import in_sentence
from prepost_core.report.prose.finding import adjusted_for
from prepost_core.report.prose.subgroups import subgroup_verdicts, subgroups_of
from prepost_core.report.tables.parts import Footnotes, legend_and_notes, sizes_cell
from prepost_core.report.voice import Voice, estimator_name


def subgroup_blocks(voice: Voice) -> list[Block]:
    if not (analyses := subgroups_of(voice)):
        return []
    factor, measure, words = label(analyses[0].factor), voice.scale.measure, voice.contrasts
    results = [(level, result) for each in analyses for level, result in each.by_level.items()]
    if not results:
        return [Paragraph(" ".join(subgroup_verdicts(voice)))]
    notes, rows = Footnotes(), []
    for level, result in results:
        name = Cell(label(level) + notes.mark(result.unavailable, result.caution))
        rows.append([*words.cells(result.contrast), name, sizes_cell(result), voice.effect_cell(result)])
    fit = next((result for _, result in results if not result.unavailable), None)
    legend = _model_sentences(voice, analyses, fit) if fit else []
    for subgroups in analyses:
        if subgroups.without_level:
            left_out = (
                f"Left out of the comparison of {words.name(subgroups.contrast)}" if words.several else "Left out"
            )
            legend.append(
                f"{left_out} for having no value of {in_sentence(factor)}: {people(subgroups.without_level)}."
            )
    advice = "Judge by the test of interaction, not by each subgroup's own interval."
    if voice.trial.event:
        advice = "That one subgroup's interval excludes no effect and another's does not is no sign that they differ."
    warning = "Subgroup results are exploratory: they are imprecise, and some differ by chance."
    blocks: list[Block] = [
        Paragraph(spaced(*subgroup_verdicts(voice), warning, advice)),
        TableBlock(
            f"{voice.effect_name(measure)}, {voice.when(voice.trial.primary_visit)}, by {in_sentence(factor)}",
            [*words.headings, text_heading(factor), words.sizes_heading(), voice.effect_heading(measure)],
            rows,
            legend_and_notes(legend, notes),
        ),
    ]
    return [*blocks, *forests.subgroups_forest(voice, [each for each in analyses if each.by_level])] if fit else blocks


def _model_sentences(voice: Voice, analyses: list[Subgroups], fit: Result) -> list[str]:
    factor = in_sentence(label(analyses[0].factor))
    filled_once = any(row.record.filled_once for each in analyses for row in each.by_level.values())
    who = "only people with complete data"
    if filled_once:
        who += f", after {voice.approach_name(voice.analysis.plan.missing)}"
    if voice.trial.event:
        adjusted = f", adjusted for {terms}" if (terms := adjusted_for(fit, 12)) else ""
        return [f"Within each level of {factor}, we used {METHODS[fit.method].in_full}{adjusted}. It included {who}."]
    held = [*(in_sentence(label(name)) for name in fit.record.covariates if name != analyses[0].factor), factor]
    if voice.trial.has_baseline:
        held.insert(0, "baseline")
    model = "The estimates are from one"
    if len(voice.arms) > 2:
        model = "For each comparison, all subgroups were analysed together in one"
    sentences = [
        f"{model} {METHODS[fit.method].name} that included {listed([*held, f'the arm-by-{factor} interaction'])}, "
        f"with {estimator_name(fit)} standard errors. It included {who}."
    ]
    if fit.record.filled:
        filled = "baselines and covariates" if voice.trial.has_baseline else "covariates"
        sentences.append(f"Missing {filled} were filled in.")
    if any(each.small_sample_test for each in analyses):
        sentences.append("The test of interaction includes a small-sample correction.")
    return sentences
