"""The finding, with all that qualifies it."""

from prepost_core.model.messages.words import spaced
from prepost_core.report.document import Block, Paragraph
from prepost_core.report.prose import finding
from prepost_core.report.prose.cautions import caution_blocks
from prepost_core.report.prose.contrasts import interaction_text, unadjusted_sentence
from prepost_core.report.prose.crossover import carry_over_text
from prepost_core.report.prose.dropouts import pooling_text
from prepost_core.report.prose.named.beside import beside_texts, not_an_outcome
from prepost_core.report.prose.named.classics import group_by_time_text
from prepost_core.report.prose.named.events import events_text
from prepost_core.report.prose.named.per_protocol import per_protocol_text
from prepost_core.report.prose.population import estimand, everyone_text, method_line, population
from prepost_core.report.prose.verdicts import margin_texts
from prepost_core.report.tables.overview import all_outcomes_table
from prepost_core.report.voice import Voice

_PLANNED = {
    True: "You stated that this method was chosen before the data were seen.",
    False: "This method was not chosen before the data were seen, so the result is exploratory.",
    None: "You have not stated whether this method was chosen before the data were seen.",
}


def summary_blocks(voices: list[Voice], prespecified: bool | None) -> list[Block]:
    """The first outcome's finding and, if there are others, one table of them all."""
    voice, secondary = voices[0], voices[0].is_secondary
    beside_finding, cautions = caution_blocks(voices)
    blocks: list[Block] = [Paragraph(finding.finding(voice), "finding"), *beside_finding]
    blocks += [Paragraph(text) for text in _qualifications(voice) if text]
    if voice.fitted:
        how = f"{'Method' if secondary else 'Primary analysis'}: {method_line(voice)}. It includes {population(voice)}."
        how = spaced(how, estimand(voice), pooling_text(voice), "" if secondary else _PLANNED[prespecified])
        blocks.append(Paragraph(how, "small"))
    if voices[1:]:
        blocks.append(all_outcomes_table(voices))
    return [*blocks, *cautions]


def _qualifications(voice: Voice) -> list[str]:
    return [
        events_text(voice),
        finding.geometric_means_text(voice),
        spaced(*voice.contrasts.pool_sentences()),
        interaction_text(voice),
        *margin_texts(voice),
        finding.reading_of_intervals(voice),
        spaced(finding.multiplicity_text(voice), unadjusted_sentence(voice), finding.overall_text(voice)),
        finding.holm_text(voice),
        finding.standardised_text(voice),
        everyone_text(voice),
        per_protocol_text(voice),
        *beside_texts(voice, voice.analysis.beside),
        carry_over_text(voice),
        group_by_time_text(voice),
    ]


def secondary_blocks(voices: list[Voice]) -> list[Block]:
    """What no table says of the secondary outcomes: a verdict on a margin, or the analysis beside a named one."""
    blocks: list[Block] = []
    for voice in voices[1:]:
        texts = [*margin_texts(voice), *beside_texts(voice, not_an_outcome(voice, voices), with_reasons=False)]
        if text := spaced(*texts):
            blocks += [Paragraph(voice.short_subject, "heading"), Paragraph(text)]
    return blocks
