"""Every outcome's result in two populations, side by side: intention to treat, and per protocol or the like."""

from collections.abc import Sequence

from prepost_core.model.messages.numerals import ABSENT
from prepost_core.model.messages.words import capitalised, count, spaced
from prepost_core.model.results.additions import ContrastFindings
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Unavailable
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.document import Block, Cell, Heading, TableBlock, text_heading
from prepost_core.report.formatting import count_cell
from prepost_core.report.prose.named.exclusions import by_arm, number_in, reasons_text
from prepost_core.report.prose.named.per_protocol import NOT_RANDOMIZED, is_established, left_out, why_left_out
from prepost_core.report.prose.named.populations import is_per_protocol, population_title
from prepost_core.report.tables.outcomes import effect_heading_name, effect_sentences
from prepost_core.report.tables.parts import ESTIMATE_PARTS, Footnotes, legend_and_notes
from prepost_core.report.voice import Voice

Other = Analysis | Unavailable | None
_VERDICTS = {True: "shown", False: "not shown", None: ABSENT}


def population_blocks(voices: list[Voice]) -> list[Block]:
    """One comparison of one outcome needs no table: the Summary's sentences give both its results."""
    first, blocks = voices[0], list[Block]()
    if len(voices) == 1 and not first.contrasts.several:
        return []
    everyone = [voice.analysis.everyone for voice in voices]
    if wholes := _voices(voices, everyone):
        title = "Everyone" if first.trial.discards_values else population_title(wholes)
        blocks.append(_table(voices, everyone, title, _excluded_from_primary(first)))
    per_protocol = [voice.analysis.per_protocol for voice in voices]
    if first.trial.off_protocol and _voices(voices, per_protocol):
        who = f"The per-protocol analysis excludes {left_out(first, 'participants')}, {NOT_RANDOMIZED}."
        blocks.append(_table(voices, per_protocol, "Per protocol", spaced(who, why_left_out(first))))
    return blocks


def _voices(voices: list[Voice], others: Sequence[Other]) -> list[Voice]:
    return [voice.of(other) for voice, other in zip(voices, others, strict=True) if isinstance(other, Analysis)]


def _excluded_from_primary(voice: Voice) -> str:
    name = "per-protocol analysis, which is primary," if is_per_protocol(voice.trial) else "primary analysis"
    if not (groups := [group for group in voice.trial.excluded if group.by_choice]):
        return f"The {name} has exclusions, {NOT_RANDOMIZED}."
    who = f"{count(number_in(groups), 'participant')} ({by_arm(voice, groups)})"
    return f"The {name} excludes {who}, {NOT_RANDOMIZED}. {reasons_text(groups)}"


def _table(voices: list[Voice], others: Sequence[Other], title: str, who: str) -> TableBlock:
    """The primary analysis comes first. `title` is of the other, and `who` says how their people differ."""
    first, own_title = voices[0], population_title(voices)
    if own_title == title:
        own_title = "Primary analysis"
    holm = any(each.holm_p is not None for voice in voices for each in voice.findings)
    hypotheses = {voice.analysis.outcome.hypothesis for voice in voices if voice.margins}
    headings = [text_heading("Outcome"), *first.contrasts.headings]
    effect = effect_heading_name(voices) if len({voice.measure.name for voice in voices}) == 1 else "estimate"
    for over in (own_title, title):
        headings += [
            Heading("n", over=over),
            Heading(f"{capitalised(effect)}\n({first.ci})", ESTIMATE_PARTS, over=over),
        ]
        headings.append(Heading("Holm p" if holm else "p", over=over))
        if hypotheses:
            headings.append(Heading(capitalised(" or ".join(sorted(hypotheses))), numeric=False, over=over))

    notes, rows = Footnotes(), []

    def cells(voice: Voice, found: ContrastFindings | Unavailable) -> list[Cell]:
        """Rounded alike in both populations."""
        if isinstance(found, Unavailable):
            lacking = [Cell(ABSENT), Cell(ABSENT + notes.mark(found.reason)), Cell(ABSENT)]
            return [*lacking, Cell(ABSENT)] if hypotheses else lacking
        row = found.primary
        effect = voice.effect_cell(row)
        figures = [
            count_cell(row.record.analysed if voice.trial.pairing else row.n_control + row.n_treatment),
            Cell(effect.text + notes.mark(row.unavailable, row.caution), effect.numbers),
            voice.p_cell(found.holm_p) if holm else voice.headline_p_cell(row),
        ]
        return [*figures, Cell(_VERDICTS[is_established(found)])] if hypotheses else figures

    for voice, other in zip(voices, others, strict=True):
        assert other is not None
        for each in voice.findings:
            contrast = each.primary.contrast
            name = Cell(voice.row_title() if each is voice.findings[0] else "")
            beside = other.findings_of(contrast) if isinstance(other, Analysis) else other
            rows.append([name, *voice.contrasts.cells(contrast), *cells(voice, each), *cells(voice, beside)])
    counted = "participants analysed"
    if first.contrasts.several and not first.trial.pairing:
        counted += " on both sides of the comparison together"
    legend = [
        f"CI, confidence interval; n, {counted}.",
        *effect_sentences(voices),
        who,
        adjustment_sentence([row for voice in voices for row in voice.headlines], with_p=not holm),
        "Holm's adjustment is made within each analysis." if holm else "",
    ]
    return TableBlock("Results by analysis population", headings, rows, legend_and_notes(legend, notes))
