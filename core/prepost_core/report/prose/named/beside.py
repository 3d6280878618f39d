"""The analysis that stands beside the named one, and how the two differ."""

from collections.abc import Sequence

from prepost_core.model.messages.words import people, spaced
from prepost_core.model.results.analysis import Beside
from prepost_core.report.contrast_words import adjustment_sentence
from prepost_core.report.prose.finding import finding
from prepost_core.report.prose.verdicts import margin_texts
from prepost_core.report.voice import Voice

_WHY = {
    "responder": "Counting responders loses information, because everyone on one side of the threshold is counted "
    "the same.",
    "dropouts": "Carrying values forward assumes that dropouts never changed again, and treats guesses as data.",
    "common-effects": "ANCOVA need not assume that a covariate has one effect for all visits.",
    "margin": "A margin is also judged without adjustment, which keeps its error rate better with unequal arms.",
}


def not_an_outcome(voice: Voice, voices: Sequence[Voice]) -> list[Beside]:
    """The number behind a responder is often an outcome too, whose results need no repeating."""

    def findings(one: Voice) -> object:
        return one.analysis.outcome.followups, one.margins, [row.headline for row in one.headlines]

    reported = [findings(each) for each in voices if each is not voice]
    return [each for each in voice.analysis.beside if findings(voice.of(each.analysis)) not in reported]


def beside_texts(voice: Voice, beside: Sequence[Beside], with_reasons: bool = True) -> list[str]:
    texts = []
    for each in beside:
        other = voice.of(each.analysis)
        why = _WHY.get(each.reason, voice.method.differs) if with_reasons else ""
        opening = f"As a supplementary analysis, we used {beside_name(other, each)} ({people(other.record.analysed)})."
        explanation = other.with_sides(other.spoken(other.measure).explanation)
        allowance = adjustment_sentence(other.fitted, with_p=True)
        verdicts = margin_texts(other) if voice.margins else []
        texts.append(spaced(why, opening, finding(other, " "), explanation, allowance, *verdicts))
    return texts


def beside_name(other: Voice, beside: Beside) -> str:
    which = {"responder": f"of {other.noun} on its continuous scale", "dropouts": "with no value carried forward"}
    return spaced(other.method.in_full, which.get(beside.reason))
