"""The effect by subgroup, always labelled as exploratory."""

from prepost_core.methods.registry import METHODS
from prepost_core.model.messages.words import label, listed, people
from prepost_core.report.charts import forests
from prepost_core.report.document import Block, Cell, Paragraph, TableBlock, text_heading
from prepost_core.report.prose.subgroups import subgroup_verdicts, subgroups_of
from prepost_core.report.tables.parts import Footnotes, sizes_cell
from prepost_core.report.voice import Voice, estimator_name


def subgroup_blocks(voice: Voice) -> list[Block]:
    if not (by_arm := subgroups_of(voice)):
        return []
    factor, notes = label(by_arm[0].factor), Footnotes()
    results = [(level, result) for each in by_arm for level, result in each.by_level.items()]
    rows = [
        [
            *voice.arm_cell(row),
            Cell(label(level) + notes.mark(row.unavailable)),
            sizes_cell(row),
            voice.effect_cell(row),
        ]
        for level, row in results
    ]
    fit = next((row for _, row in results if not row.unavailable), None)
    legend = []
    if fit:
        terms = listed(["baseline", *(label(name) for name in fit.record.covariates if label(name) != factor), factor])
        legend.append(
            f"One {METHODS[fit.method].name}{' for each arm and the control,' * voice.several_arms} with {terms}, and "
            f"the interaction of {factor} with arm, of people with a follow-up value; standard errors: "
            f"{estimator_name(fit)}."
        )
        legend += ["Missing baselines and covariates were filled in."] * bool(fit.record.filled)
        legend += ["The test of interaction allows for small samples."] * any(s.small_sample_test for s in by_arm)
    for arm, subgroups in enumerate(by_arm, 1):
        if subgroups.without_level:
            where = f" of the comparison of {voice.arms[arm]}" * voice.several_arms
            legend.append(f"Left out{where} for having no value of {factor}: {people(subgroups.without_level)}.")
    return [
        Paragraph(
            f"{' '.join(subgroup_verdicts(voice))} Subgroup results are exploratory: they are imprecise, and some "
            "differ by chance. Judge by the test of interaction, not by each subgroup's own interval."
        ),
        TableBlock(
            f"{voice.effect_name(voice.scale.measure)}, {voice.when(voice.trial.primary_visit)}, by {factor}",
            [*voice.arm_heading, text_heading(factor), voice.sizes_heading, voice.effect_heading(voice.scale.measure)],
            rows,
            [*[" ".join(legend)] * bool(legend), *notes.lines],
        ),
        *(forests.subgroups_forest(voice, by_arm) if fit else ()),
    ]
