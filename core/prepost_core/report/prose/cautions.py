"""The notes of all the outcomes as remarks: each is said once, with the outcomes that it concerns."""

from collections.abc import Iterable, Sequence

from prepost_core.model.messages.notes import Cause, FlaggedNote, Note, Weight
from prepost_core.model.messages.questions import Answer, Offer
from prepost_core.model.messages.words import listed
from prepost_core.model.results.additions import MarginTest
from prepost_core.model.settings.settings import Settings
from prepost_core.report.document import Block, Remark, Remarks
from prepost_core.report.prose.tipping import tipping_sentences
from prepost_core.report.voice import Voice

_MOST_EXCEPTIONS = 2  # in "all outcomes but A and B"
_Held = tuple[Voice, Note]


def caution_blocks(voices: Sequence[Voice]) -> tuple[list[Block], list[Block]]:
    """Those that stand beside the first outcome's finding, and the others with the gravest first."""
    beside_verdicts = {
        each.margin.caveat for each in voices[0].analysis.treatments if isinstance(each.margin, MarginTest)
    }
    held = ((voice, note) for voice in voices for note in voice.summary_notes)
    groups = _grouped((voice, note) for voice, note in held if note.text not in beside_verdicts)
    groups.sort(key=lambda group: group[0][1].weight, reverse=True)
    beside_finding, cautions = [], []
    lines = [Remark(text) for text in tipping_sentences(voices[0], with_reasons=False)]
    for group in groups:
        (voice, note), remark = group[0], _remark(group, voices)
        if not remark.warning:
            lines.append(remark)
        elif note.weight == Weight.GRAVE and voice is voices[0]:
            beside_finding.append(remark)
        else:
            cautions.append(remark)
    leading: list[Block] = [Remarks("", beside_finding, grave=True)] if beside_finding else []
    others = [Remarks("", cautions), Remarks("Worth knowing", lines)]
    return leading, [each for each in others if each.items]


def secondary_method_remarks(voices: Sequence[Voice]) -> list[Remark]:
    """Those that the primary outcome has not had. What another method did goes unsaid, as its result does."""
    said = {note.text for note in voices[0].analysis.remarks}
    held = (
        (voice, note)
        for voice in voices[1:]
        for note in voice.method_notes
        if note.text not in said and (note.kind != "model" or note in voice.analysis.own.notes)
    )
    return [_remark(group, voices) for group in _grouped(held)]


def _grouped(held: Iterable[_Held]) -> list[list[_Held]]:
    alike: dict[tuple[Cause | str, Weight], list[_Held]] = {}
    for voice, note in held:
        alike.setdefault((note.cause or note.text, note.weight), []).append((voice, note))
    return list(alike.values())


def _remark(group: list[_Held], voices: Sequence[Voice]) -> Remark:
    notes = [note for _, note in group]
    first, about = notes[0], ""
    text = first.text
    if first.cause and any(note.text != text for note in notes):
        text = f"{first.cause.in_general} {_figures(group, voices)}"
    if len(voices) > 1 and not first.of_study:
        about = outcomes_named([voice for voice, _ in group], voices)
    flags = next((note.command_line for note in notes if isinstance(note, FlaggedNote)), "")
    is_caution = first.kind == "warning" and first.weight > Weight.MINOR
    return Remark(text, warning=is_caution, remedy=_remedy(notes), command_line=flags, about=about)


def _figures(group: list[_Held], voices: Sequence[Voice]) -> str:
    by_figure: dict[str, list[Voice]] = {}
    for voice, note in group:
        by_figure.setdefault(note.cause.figure if note.cause else "", []).append(voice)
    if len(by_figure) == 1:
        return f"This applies to {next(iter(by_figure))}."
    figures = (f"{figure} for {outcomes_named(own, voices)}" for figure, own in by_figure.items())
    return f"This applies to {'; '.join(figures)}."


def outcomes_named(some: Sequence[Voice], voices: Sequence[Voice]) -> str:
    """In as few words as are clear."""
    is_ambiguous = len({voice.name for voice in voices}) < len(voices)

    def names(those: Sequence[Voice]) -> str:
        return listed((voice.subject if is_ambiguous else voice.noun for voice in those), len(voices))

    others = [voice for voice in voices if voice not in some]
    if not others:
        return "both outcomes" if len(voices) == 2 else "all outcomes"
    if len(others) <= _MOST_EXCEPTIONS and len(some) > 2 * len(others):
        return f"all outcomes but {names(others)}"
    return names(some)


def _remedy(notes: list[Note]) -> Answer | None:
    """One button for all the outcomes to which the first remedy applies."""
    offered = [note.remedy for note in notes if isinstance(note, Offer)]
    if not offered:
        return None
    alike = [each for each in offered if each.label == offered[0].label]

    def apply(settings: Settings) -> Settings:
        for each in alike:
            settings = each.apply(settings)
        return settings

    return Answer(alike[0].label, apply)
