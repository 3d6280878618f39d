"""The part of a name that says when: "pain_6m" is pain, at six months."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from prepost_core.reading.language.column_names import words_of


class Phase(IntEnum):
    SCREENING = 0
    BASELINE = 1
    DURING = 2
    POST = 3
    FOLLOW_UP = 4
    FINAL = 5


class Moment(NamedTuple):
    phase: Phase | None = None
    number: float | None = None
    days: float | None = None  # the length of the number's unit, if it has one
    counted: bool = False  # the number counts visits, as in "V2"

    @property
    def is_baseline(self) -> bool:
        if self.phase is None:
            return self.number is not None and self.number <= 0
        return self.phase <= Phase.BASELINE


class NameSplit(NamedTuple):
    """One way to split a name. The lower its `strain`, the likelier."""

    stem: tuple[str, ...]
    moment: Moment
    strain: int


PLAIN, COMBINED, UNIT_ONLY, LAST_NUMBER, GLUED, OTHER_NUMBER = range(6)

_OPERATION = r"op|op[eé]rat(?:iv|oi|[oó]ri)\w*"
# What "pre" and "post" are joined to.
_EVENT = rf"test[e]?|{_OPERATION}|surg\w*|treat(?:ment)?|tx|trt|therapy|train(?:ing)?|int|interven\w+|dose|study|trial"
_PHASES = {
    Phase.SCREENING: r"screen(?:ing)?|scr|runin|enrol\w*|selecci[oó]n|скрининг|筛选",
    Phase.BASELINE: rf"pr[eéä](?:{_EVENT})?|baseline|basel?i?ne?|bline|base|bas|base?val(?:ue)?"
    r"|bl|bsl|bsln|bef|before|start|begin(?:n|ning)?|initial[e]?|init?|entry|intake|admission|randomi[sz]ation|inclusion"
    r"|vorher|vor|anfang|aufnahme|ausgangswert|avant|d[ée]but|antes|basale?|ini[cz]ial[e]?|in[ií]cio|prima|voor"
    r"|voormeting|nulmeting|före|før|ennen|przed|před|[öo]nce(?:si)?|başlangıç|sebelum|до|исходн\w*|πριν|قبل|לפני"
    r"|前|基线|基線|ベースライン|사전|전|기저",
    Phase.DURING: r"mid(?:dle|point|test|term|line|treatment)?|during|interim|intermediate|durante|pendant|während",
    Phase.POST: rf"post(?:{_EVENT})?|pst|aft|after|eot|discharge|nachher|nach|entlassung"
    r"|apr[eè]s|despu[eé]s|depois|p[oó]s|ap[oó]s|dopo|na|nameting|efter|etter|jälkeen|po|sonra(?:sı)?|sesudah|setelah"
    r"|после|μετά|بعد|אחרי|后|後|사후|후",
    Phase.FOLLOW_UP: r"followup|follow|fu|fup|flw|delayed|retention"
    r"|katamnese|suivi|seguimi?ento|uppföljning|takip|随访|추적",
    Phase.FINAL: r"end|ende|final[e]?|fin|endpoint|endline|exit|last|eos|abschluss|eind|slut|итог\w*|конец",
}
_UNITS = {
    1 / 1440: r"min(?:s|ute[ns]?|uto?s?|uti)?|мин\w{0,3}|分钟|分",
    1 / 24: r"h|hrs?|hours?|std|stunden?|heures?|horas?|ore|uur|час\w{0,2}|小时|時間",
    1.0: r"d|days?|dy|pod|tag(?:en?)?|jours?|d[ií]as?|giorn[oi]|dag(?:en|ar|e)?|dzień|dni|gün|день|дн\w{1,2}|天|日|일",
    7.0: r"w|wks?|weeks?|wo|wochen?|sem|semaines?|semanas?|settiman[ae]|weken|veck(?:a|or)|uger?|uker?|tydzień"
    r"|tygodni\w?|hafta|нед\w{0,4}|周|週間?|주",
    30.4375: r"m|mos?|mons?|mths?|mnths?|months?|monat(?:en?)?|mois|m[eê]s(?:es|e|i)?|maand(?:en)?|mnd"
    r"|m[åa]n(?:ad|ed)(?:er)?|miesi\w+|ay|мес\w{0,5}|个月|[ヶかカ]月|月|개월",
    365.25: r"y|yrs?|years?|jahr(?:en?)?|ans?|a[ñn]os?|ann[oi]|jaar|år|rok|yıl|год\w?|лет|年|년",
}
_ALSO_MEASURES = {"na", "po", "pos", "retention"}  # beside another time: sodium, PO2, positive affect, of urine
_FRENCH_PREFIXES = {"j": 1.0, "s": 7.0}  # J7 and S4
# After a number, these are units only if a sibling bears it out: "1a" is a year or an item, "7PO" a day after surgery.
_DOUBTFUL_UNITS = {"a": 365.25, "j": 365.25, "po": 1.0, "dpo": 1.0, "gg": 1.0}
_COUNTER = re.compile(
    r"t|v|tp|vis|visite?|visita|time|timepoint|wave|occasion|session|assessment|period|phase|round|mzp|zeitpunkt"
    r"|besuch|messung|meting|temps|tiempo|tempo|momento|визит"
)
# Words that only go with a time: "at", the "up" of "follow up", the "test" of "pre-test".
_FILLER = re.compile(
    rf"at|of|in|the|to|on|up|test|{_OPERATION}|tx|treatment|intervention|study|line|visit|time|point|st|nd|rd|th"
    r"|immediate(?:ly)?|de|du|au|al|à|第"
)
_NUMBER_WORDS = {
    word: number
    for words in ("zero one two three four five six seven eight nine ten eleven twelve", "- first second third fourth")
    for number, word in enumerate(words.split())
}
_ONE_WORD = r"blood|bleed|block|bladder|pressure|pregnan|predict|prednis|preference|presen|previous|postur|function"
_GLUED_PHASE = re.compile(
    rf"(?!{_ONE_WORD})(pre|post|baseline|base|bl|fu)(.{{2,}})|(.{{2,}}?)(pre|post|baseline|base|bl|followup|fu)"
)
_GLUED_UNIT = re.compile(r"(.{2,}?)(week|wk|month|mo|day|year|yr|visit|time|[wmdtv])")
_PHASE_PATTERNS = [(phase, re.compile(pattern)) for phase, pattern in _PHASES.items()]
_UNIT_PATTERNS = [(days, re.compile(pattern)) for days, pattern in _UNITS.items()]


@lru_cache(4096)
def _phase(word: str) -> Phase | None:
    return next((phase for phase, pattern in _PHASE_PATTERNS if pattern.fullmatch(word)), None)


@lru_cache(4096)
def _unit(word: str) -> float | None:
    return next((days for days, pattern in _UNIT_PATTERNS if pattern.fullmatch(word)), None)


def _number(word: str) -> float | None:
    return float(word) if word[-1] in "0123456789" else _NUMBER_WORDS.get(word)


def names_a_time(word: str) -> bool:
    """A unit such as "weeks", or a word such as "visit"."""
    return len(word) > 2 and (_unit(word) is not None or _COUNTER.fullmatch(word) is not None)


def stem_of(words: Sequence[str], taken: tuple[int, ...] = ()) -> tuple[str, ...]:
    return tuple(word for index, word in enumerate(words) if index not in taken and not _FILLER.fullmatch(word))


def readings(name: str) -> list[NameSplit]:
    """Every way in which the name may say when, the likeliest first. Only its siblings can tell which is meant."""
    return list(_every_reading(name))


@lru_cache(1 << 14)  # each step of recognising asks about the same names
def _every_reading(name: str) -> list[NameSplit]:
    words = list(words_of(name)[:40])
    found = list(_readings(words))
    if len(words) > 2 and re.search(r"[^\W\d]\d+\.(?:5|25|75)$", name):  # "t0.5" is a time, or item 5 at t0
        found += [each for each in _readings([*words[:-2], ".".join(words[-2:])]) if each.strain == PLAIN]
    for index, word in enumerate(words):
        before_number = index + 1 < len(words) and _number(words[index + 1]) is not None
        glued = _GLUED_PHASE.fullmatch(word) or (before_number and _GLUED_UNIT.fullmatch(word))
        if word == "b" and index:
            parts = ["baseline"]
        elif glued and _phase(word) is None and _unit(word) is None and not _COUNTER.fullmatch(word):
            parts = [part for part in glued.groups() if part]
        else:
            continue
        apart = _readings([*words[:index], *parts, *words[index + 1 :]])
        found += [each._replace(strain=GLUED) for each in apart if each.strain < LAST_NUMBER]
    found += _with_doubtful_units(words)
    return sorted(found, key=lambda reading: reading.strain)


def _with_doubtful_units(words: list[str]) -> Iterator[NameSplit]:
    for index, (word, unit) in enumerate(pairwise(words)):
        if unit in _DOUBTFUL_UNITS and word.isdigit():
            yield NameSplit(stem_of(words, (index, index + 1)), Moment(None, float(word), _DOUBTFUL_UNITS[unit]), GLUED)


def _readings(words: list[str]) -> Iterator[NameSplit]:
    phases = [(index, phase) for index, word in enumerate(words) if (phase := _phase(word)) is not None]
    numbers = list(_numbers(words))
    for index, phase in phases:
        yield NameSplit(stem_of(words, (index,)), Moment(phase), PLAIN)
    phases = [(index, phase) for index, phase in phases if words[index] not in _ALSO_MEASURES]
    if phases:
        everywhere = tuple(index for index, _ in phases)
        # "4 weeks after baseline" and "post-treatment follow-up" are at the later of their two words.
        latest = max(phase for _, phase in phases)
        if len(phases) > 1:
            yield NameSplit(stem_of(words, everywhere), Moment(latest), COMBINED)
        for taken, moment in numbers:
            yield NameSplit(stem_of(words, everywhere + taken), moment._replace(phase=latest), COMBINED)
    bare = LAST_NUMBER
    for taken, moment in numbers:
        if len(taken) > 1:
            yield NameSplit(stem_of(words, taken), moment, UNIT_ONLY if phases else PLAIN)
        else:
            rest = (*words[: taken[0]], *words[taken[0] + 1 :])
            yield NameSplit(stem_of(rest) or rest, moment, bare)
            bare = OTHER_NUMBER


def _numbers(words: list[str]) -> Iterator[tuple[tuple[int, ...], Moment]]:
    """From the last: each number with a unit or counter beside it, and then by itself."""
    for index in reversed(range(len(words))):
        if (number := _number(words[index])) is None:
            continue
        after = index + 1
        if after < len(words) and words[after] in ("st", "nd", "rd", "th"):  # "2nd week"
            after += 1
        for beside in (after, index - 1):
            if not 0 <= beside < len(words):
                continue
            word = words[beside]
            # "y1" and "hr_0" are more often measures than a year and an hour.
            days = _unit(word) or (_FRENCH_PREFIXES.get(word) if beside < index else None)
            if days and (word not in ("y", "h", "hr") or beside > 0):
                yield (index, beside), Moment(None, number, days)
            elif _COUNTER.fullmatch(word) and (beside < index or len(word) > 1):
                yield (index, beside), Moment(None, number, counted=True)
        yield (index,), Moment(None, number)
