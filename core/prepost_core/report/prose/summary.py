"""The finding, with all that qualifies it."""

from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Offer
from prepost_core.model.messages.words import spaced
from prepost_core.model.results.additions import MarginTest
from prepost_core.report.document import Block, Paragraph, Remark, Remarks
from prepost_core.report.prose import finding
from prepost_core.report.prose.contrasts import interaction_text, unadjusted_sentence
from prepost_core.report.prose.crossover import carry_over_text
from prepost_core.report.prose.dropouts import pooling_text
from prepost_core.report.prose.named.beside import beside_texts
from prepost_core.report.prose.named.classics import group_by_time_text
from prepost_core.report.prose.named.events import events_text
from prepost_core.report.prose.population import estimand, everyone_text, method_line, population
from prepost_core.report.prose.tipping import tipping_sentences
from prepost_core.report.prose.verdicts import margin_texts
from prepost_core.report.voice import Voice

_PLANNED = {
    True: "The authors state that this method was chosen before the data were seen.",
    False: "This method was not chosen before the data were seen, so the result is exploratory.",
    None: "It is not stated whether this method was chosen before the data were seen.",
}


def summary_blocks(voice: Voice, prespecified: bool | None, secondary: bool) -> list[Block]:
    analysis = voice.analysis
    texts = [
        events_text(voice),
        spaced(*voice.contrasts.pool_sentences()),
        interaction_text(voice),
        *margin_texts(voice),
        everyone_text(voice),
        finding.reading_of_intervals(voice),
        spaced(finding.multiplicity_text(voice), unadjusted_sentence(voice), finding.overall_text(voice)),
        finding.holm_text(voice),
        finding.standardised_text(voice),
        *beside_texts(voice),
        carry_over_text(voice),
        group_by_time_text(voice),
    ]
    blocks: list[Block] = [Paragraph(finding.finding(voice), "finding"), *(Paragraph(text) for text in texts if text)]
    if voice.fitted:
        how = f"{'Method' if secondary else 'Primary analysis'}: {method_line(voice)}. It includes {population(voice)}."
        how = spaced(how, estimand(voice), pooling_text(voice), _PLANNED[prespecified])
        blocks.append(Paragraph(how, "small"))
    beside_verdicts = {each.margin.caveat for each in analysis.treatments if isinstance(each.margin, MarginTest)}
    notes = [note for note in analysis.remarks if note.text not in beside_verdicts]
    if warnings := [_remark(note) for note in notes if note.kind == "warning"]:
        blocks.append(Remarks("", warnings))
    remarks = [Remark(text) for text in tipping_sentences(voice, with_reasons=False)]
    if remarks := remarks + [_remark(note) for note in notes if note.kind == "advice"]:
        blocks.append(Remarks("Worth knowing", remarks))
    return blocks


def _remark(note: Note) -> Remark:
    remedy = note.remedy if isinstance(note, Offer) else None
    flags = note.command_line if isinstance(note, FlaggedNote) else ""
    return Remark(note.text, "", note.kind == "warning", remedy, flags)
