"""How a manuscript speaks of one outcome, and of several at once."""

from collections.abc import Callable, Sequence

from prepost_core.model.contrasts import Contrast, Side
from prepost_core.model.messages.words import capitalised, listed
from prepost_core.model.results.analysis import Analysis
from prepost_core.model.results.result import Unavailable
from prepost_core.model.trial import Trial
from prepost_core.report.contrast_words import ContrastWords
from prepost_core.report.names import as_an_arm, in_sentence
from prepost_core.report.voice import Voice


class _JournalWords(ContrastWords):
    def __init__(self, trial: Trial) -> None:
        super().__init__(trial)
        self.arms = [in_sentence(arm) for arm in self.arms]

    def side(self, side: Side) -> str:
        return in_sentence(super().side(side))

    def whose(self, contrast: Contrast) -> str:
        return f" for {self.between(contrast)}" if self.several else ""


class JournalVoice(Voice):
    def __init__(self, plain: Voice) -> None:
        super().__init__(plain.analysis, plain.time_column, in_sentence(plain.name), plain.is_secondary)
        self.contrasts = _JournalWords(self.trial)
        self.arms, self.control = self.contrasts.arms, self.contrasts.arms[0]
        self.visits = [in_sentence(visit) for visit in plain.visits]
        if not self.trial.pairing:
            self.groups = [as_an_arm(arm) for arm in self.arms]

    def lacks(self, sentence: str, figure: Unavailable) -> str:
        """Why a figure is lacking comes with a remedy, which is for the author and not for their readers."""
        return sentence

    def of(self, other: Analysis) -> "JournalVoice":
        return JournalVoice(super().of(other))

    @property
    def measure_clause(self) -> str:
        return self.with_sides(self.measure.methods_clause(self.method.quantity))

    def by_arm(self, figures: Sequence[str]) -> str:
        """`figures` have the control's first."""
        phrases = [f"{figures[arm]} {self.in_arm(arm)}" for arm in self.treated_first]
        return self.listed(phrases) if self.trial.pairing else listed_apart(phrases)


def listed_apart(phrases: Sequence[str]) -> str:
    """With semicolons, if commas would not show where a phrase ends."""
    if len(phrases) > 2 and any(", " in phrase for phrase in phrases):
        return f"{'; '.join(phrases[:-1])}; and {phrases[-1]}"
    return listed(phrases, len(phrases))


class Outcomes:
    """A trial's outcomes, the primary first. What is true of several is said once."""

    def __init__(self, voices: Sequence[Voice]) -> None:
        self.all = [JournalVoice(voice) for voice in voices]
        self.primary, *self.secondary = self.all
        self.fitted = [voice for voice in self.all if voice.fitted]

    def name(self, voice: Voice) -> str:
        """With its visit, if another outcome has the same name."""
        is_unique = [each.name for each in self.all].count(voice.name) == 1
        return voice.name if is_unique else voice.short_subject

    def names(self, voices: Sequence[Voice]) -> str:
        return listed_apart(list(dict.fromkeys(map(self.name, voices))))

    def opened(self, text: str, voices: Sequence[Voice], among: Sequence[Voice]) -> str:
        """`text` is true of `voices`. It opens with their names, unless they are all that it could be true of."""
        others = [voice for voice in among if voice not in voices]
        if not others:
            return capitalised(text)
        if len(others) < len(voices) - 1 and len(among) == len(self.all):
            return f"For all outcomes except {self.names(others)}, {text}"
        return f"For {self.names(voices)}, {text}"

    def said_once(self, wording: Callable[[JournalVoice], str], where_it_applies: bool = False) -> list[str]:
        """Each text that `wording` gives, with the outcomes that it is true of.

        A text `where_it_applies`, as one on standard errors, cannot be misread of an outcome that has none.
        """
        groups = grouped(self.fitted, wording)
        silent = groups.pop("", [])
        among = [voice for voice in self.fitted if not (where_it_applies and voice in silent)]
        return [self.opened(text, voices, among) for text, voices in groups.items()]


def grouped(voices: Sequence[JournalVoice], key: Callable[[JournalVoice], str]) -> dict[str, list[JournalVoice]]:
    groups: dict[str, list[JournalVoice]] = {}
    for voice in voices:
        groups.setdefault(key(voice), []).append(voice)
    return groups
