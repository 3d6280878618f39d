"""What may truly be said of the people in an analysis: intention to treat, per protocol, or neither."""

from collections.abc import Sequence

from prepost_core.model.trial import Trial
from prepost_core.reading.language.protocol_words import speaks_of_protocol
from prepost_core.report.voice import Voice


def is_per_protocol(trial: Trial) -> bool:
    """By the user's choice, or by their own words for the exclusions.

    A filter that takes most people may well keep those who did not follow the protocol, so its words are no guide.
    """
    chosen = [group for group in trial.excluded if group.by_choice]
    if any(group.off_protocol for group in chosen):
        return True
    staying = trial.pairing.people if trial.pairing else trial.size
    return trial.removed_by_choice < staying and any(speaks_of_protocol(group.reason) for group in chosen)


def within_population(voice: Voice, sentence: str) -> str:
    """A finding that is not of everyone says so itself, because it may be quoted alone."""
    if voice.trial.keeps_everyone:
        return sentence
    opening = "In the per-protocol analysis" if is_per_protocol(voice.trial) else "After the exclusions"
    return after(voice, opening, sentence)


def after(voice: Voice, opening: str, sentence: str) -> str:
    if sentence.startswith(voice.subject):  # the user's own capitals
        return f"{opening}, {sentence}"
    return f"{opening}, {sentence[:1].lower()}{sentence[1:]}"


def analyses_all(voices: Sequence[Voice]) -> bool:
    """Whether nobody is lost for want of a value, from any of these outcomes."""
    return all(
        not voice.record.lost and all(group.by_choice for group in voice.trial.excluded)
        for voice in voices
        if voice.fitted
    )


def population_title(voices: Sequence[Voice]) -> str:
    """Of several outcomes' analyses of the same people."""
    trial = voices[0].trial
    if not trial.keeps_everyone:
        return "Per protocol" if is_per_protocol(trial) else "After the exclusions"
    if analyses_all(voices):
        return "Intention to treat"
    fitted = [voice for voice in voices if voice.fitted]
    of_completers = all(voice.record.missing == "complete" and not voice.method.model.all_visits for voice in fitted)
    return f"Intention to treat ({'complete cases' if of_completers else 'available data'})"
