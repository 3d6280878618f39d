"""The sections that bring prose, tables and charts together."""

from prepost_core.model.messages.words import spaced
from prepost_core.report.charts import forests
from prepost_core.report.charts.crossover import joined_chart
from prepost_core.report.charts.over_time import effects_chart, means_chart
from prepost_core.report.charts.thresholds import thresholds_chart
from prepost_core.report.charts.tipping import tipping_charts
from prepost_core.report.document import Block, Paragraph
from prepost_core.report.prose.crossover import period_text
from prepost_core.report.prose.dropouts import sensitivities_of
from prepost_core.report.prose.over_time import average_text, change_over_time_text
from prepost_core.report.prose.tipping import tipping_sentences
from prepost_core.report.tables.characteristics import characteristics_tables
from prepost_core.report.tables.crossover import period_means_table
from prepost_core.report.tables.dropouts import approaches_table
from prepost_core.report.tables.named.events import measures_table
from prepost_core.report.tables.primary import arms_table
from prepost_core.report.tables.tipping import tipping_table
from prepost_core.report.voice import Voice


def missing_blocks(voice: Voice) -> list[Block]:
    if not (sensitivities := sensitivities_of(voice)):
        return []
    groups = [f"{arm},\n{who}" for arm in voice.arm_titles for who in ("completers", "dropouts")]
    at = voice.trial.primary_visit
    which = "Baseline characteristics" if voice.trial.has_baseline else "Characteristics"
    who = f"Completers have {'every follow-up' if at is None else f'a value {voice.when(at)}'}, and dropouts do not."
    return [
        Paragraph(
            "The missing values are unknown, so each row below rests on an assumption about them. Approaches that "
            "assume that dropouts resemble others in their arm tend to agree, but their agreement does not confirm "
            "that assumption."
        ),
        *(approaches_table(voice, sensitivity) for sensitivity in sensitivities),
        *map(Paragraph, tipping_sentences(voice)),
        *tipping_table(voice),
        *tipping_charts(voice),
        *characteristics_tables(voice, f"{which} of completers and dropouts", sensitivities[0].dropouts, groups, [who]),
    ]


def event_blocks(voice: Voice) -> list[Block]:
    return [*measures_table(voice), *thresholds_chart(voice)]


def primary_blocks(voice: Voice) -> list[Block]:
    return [
        arms_table(voice),
        *(forests.arms_forest(voice) if voice.contrasts.several or not voice.contrasts.by_arm else ()),
    ]


def over_time_blocks(voice: Voice) -> list[Block]:
    blocks: list[Block] = [means_chart(voice), *effects_chart(voice)]
    if text := spaced(average_text(voice), change_over_time_text(voice)):
        blocks.append(Paragraph(text))
    return blocks


def period_blocks(voice: Voice) -> list[Block]:
    crossover, pairing = voice.analysis.crossover, voice.trial.pairing
    if not (crossover and pairing):
        return []
    blocks: list[Block] = [*period_means_table(voice, crossover)]
    if text := period_text(voice):
        blocks.append(Paragraph(text))
    return [*blocks, *joined_chart(voice, pairing)]
