"""Finds the topics that a query names, whatever its case, punctuation, word order and small misspellings."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from itertools import pairwise

from prepost_gui.dialogs.help_search.topics import Topic

# What a word counts for when it is only the start of another, or only like it. The word itself counts for 1.
_BEGUN, _MISSPELT = 0.7, 0.8
_LIKENESS = 0.8  # difflib's ratio for one wrong letter in five
_SHORTEST_BEGUN = 3  # letters, unless the word is still being typed
_SHORTEST_MISSPELT = 4
_IN_TEXT = 0.1  # what a topic's text counts for, so that a name always comes first
# Words that a query or a name can do without.
_FILLER = {"a", "an", "and", "can", "do", "for", "how", "i", "in", "is", "me", "my", "of", "on", "the", "to", "use"}
_FILLER |= {"want", "what", "where", "with", "analysis", "test"}

Meanings = dict[str, float]  # the known words that a typed word may stand for, with what each counts for


def words_of(text: str) -> list[str]:
    """ "Cohen's" is "cohen", "Group×Times" is "group by time", and "χ²" is "χ2"."""
    text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    text = re.sub(r"['’‘`]s\b|['’‘`]", "", text.casefold())
    text = re.sub(r"[×*]|\bx\b|(?<=\d)x(?=\d)", " by ", text)
    return [re.sub(r"(?<=\w\w[^si])s$", "", word) for word in re.findall(r"[^\W_]+", text)]


class _Name:
    def __init__(self, text: str) -> None:
        words = words_of(text)
        self.telling = {index for index, word in enumerate(words) if word not in _FILLER} or set(range(len(words)))
        # Each run of words, closed up, with their places: "posthoc" is the first two of "post hoc test".
        self.forms = {
            "".join(words[start:end]): set(range(start, end))
            for start in range(len(words))
            for end in range(start + 1, len(words) + 1)
        }

    def match(self, query: Sequence[Meanings]) -> tuple[list[float], float]:
        """What each typed word counts for here, and the share of this name that was typed."""
        counts, typed = [], dict.fromkeys(self.telling, 0.0)
        for meanings in query:
            found = [form for form in self.forms if form in meanings]
            form = max(found, key=meanings.__getitem__, default="")  # of equals, the shortest
            counts.append(meanings.get(form, 0.0))
            for place in self.forms.get(form, set()) & self.telling:
                typed[place] = max(typed[place], meanings[form])
        return counts, sum(typed.values()) / max(len(typed), 1)


class Index:
    def __init__(self, topics: Sequence[Topic]) -> None:
        self._topics = topics
        self._names = [[_Name(name) for name in topic.every_name] for topic in topics]
        self._texts = [set(words_of(topic.page.replace("*", ""))) for topic in topics]
        self._forms = {form for names in self._names for name in names for form in name.forms}
        self._known = self._forms.union(*self._texts)

    def search(self, text: str) -> list[Topic]:
        """The best first. With nothing typed, all of them in their order."""
        if not text.strip():
            return list(self._topics)
        scores = [0.0] * len(self._topics)
        for words in self._readings(words_of(text)):
            query = [self._meanings(word, is_last=word == words[-1]) for word in words]
            telling = [place for place, word in enumerate(words) if word not in _FILLER] or list(range(len(words)))
            scores = [max(best, self._score(index, query, telling)) for index, best in enumerate(scores)]
        ranked = sorted(zip(scores, self._topics, strict=True), key=lambda each: -each[0])
        return [topic for score, topic in ranked if score]

    def _readings(self, words: list[str]) -> list[list[str]]:
        """As typed, and with neighbours closed up where that makes a name's word, as "cross tabs" does."""
        closed = [
            [*words[:place], first + second, *words[place + 2 :]]
            for place, (first, second) in enumerate(pairwise(words))
            if first + second in self._forms
        ]
        return [words, *closed] if words else []

    def _meanings(self, word: str, is_last: bool) -> Meanings:
        """A known word is never taken as misspelt: MANOVA is no slip for ANOVA."""
        meanings = {}
        if is_last or len(word) >= _SHORTEST_BEGUN:
            meanings = {each: 1.0 if each == word else _BEGUN for each in self._known if each.startswith(word)}
        elif word in self._known:
            meanings = {word: 1.0}
        if word not in self._known and len(word) >= _SHORTEST_MISSPELT and not meanings:
            meanings = dict.fromkeys(get_close_matches(word, self._forms, cutoff=_LIKENESS), _MISSPELT)
        return meanings

    def _score(self, topic: int, query: list[Meanings], telling: list[int]) -> float:
        """The share of the query that the topic has, plus the share of its closest name that was typed.

        It is zero unless the topic has every telling word, or the query holds one of its names whole.
        """
        matches = [name.match(query) for name in self._names[topic]]
        in_text = [_IN_TEXT if self._texts[topic] & meanings.keys() else 0.0 for meanings in query]
        anywhere = [max(each) for each in zip(in_text, *(counts for counts, _ in matches), strict=True)]
        holds_a_name = any(share >= _MISSPELT for _, share in matches)
        if not (holds_a_name or all(anywhere[place] for place in telling)):
            return 0.0
        closest = max(sum(counts) / len(query) + share for counts, share in matches)
        return sum(anywhere[place] for place in telling) / len(telling) + closest
