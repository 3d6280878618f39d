"""Which column holds the arms, and which arm is the control."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from difflib import SequenceMatcher

from prepost_core.reading.language.column_names import (
    ALLOCATION,
    ARM,
    BODY,
    CONTROL,
    INERT,
    PERSONAL,
    SITE,
    mentions,
    words_of,
)
from prepost_core.reading.language.time_words import names_a_time
from prepost_core.reading.table import Column
from prepost_core.recognising.arms.by_values import Candidate, are_yes_or_no, likeliest_by_values
from prepost_core.recognising.arms.evidence import OtherColumns, same_groups
from prepost_core.recognising.arms.legends import legend_of
from prepost_core.recognising.samples import ColumnSample, share_varying

_MOST_LABELS = 16  # twelve arms, and a few typing errors
_FEWEST_PEOPLE = 3  # with more, a label for each is no grouping

# The arm is the column with most points. Its name counts most:
_NAME_IS_GROUP_OF = 1  # "yoga group", but also "housing group"
_NAME_HAS_ARM_WORD = 2  # "dose level"
_NAME_IS_ARM = 4  # "treatment group", with no other word
_NAME_SAYS_ALLOCATED = 0.5  # "treatment" is surer than "group"
_NAME_SAYS_AS_TREATED = -0.4  # the planned treatment is the one that was randomized
_NAME_IS_MIXED_ALLOCATION = 0.1  # "treatment received" is no more than possible
_NAME_IS_MIXED = -1  # "age group"
_NAME_IS_OTHER = -2  # "sex"
_MOST_BY_DESCRIPTION = 3  # a variable's label counts for less than a clear name
# Then its labels:
_HAS_CONTROL = 3
_HAS_TREATMENT = 1
_HOLDS_KINDS_OF_PEOPLE = -4  # such as the sexes, which cancels even a clear name
_VARIES_WITHIN_PEOPLE = -1.5  # does not rule it out, because a crossover's arm does
# These only break ties:
_BALANCED = 0.2
_WORDED = 0.3
_EACH_FURTHER_LABEL = -0.05

_CLEAR = 3  # by name and labels: "treatment", or a column that holds "Placebo". Below it, the values decide
_MOST_UNEVEN = 6  # the largest arm, as a multiple of the next
_SURE = 3.3  # takes a clear name, a named control, or two weaker signs
_CLEAR_LEAD = 1.5  # more than the tie-breakers can give
_NEARLY_SAME = 0.8  # one wrong letter in five

_NEUTRAL = re.compile(r"study|trial|name|code|label|type|planned|exp\w*|of|de|to|id|no|[pnf]|[0-9]+")
_GLUED_GROUP = re.compile(r"(\w{3,}?)(?:groups?|grp|gruppe)")
_NOT_ARM = re.compile(
    rf"{PERSONAL.pattern}|{SITE.pattern}|clinic|smok\w*|dropout|visit|time|event|date|blood|risk|prior|previous|prev"
    r"|complet\w*|adher\w*|complian\w*|received|guess\w*|response|satisf\w*|days|weeks|duration|sessions?|left|right"
    r"|affected|dominant|baseline|pre|post|income|educ\w*|ses|marital|employ\w*|occupation|diagnos\w*|dx|disease"
    r"|wealth|socio\w*|poverty|housing|residence|area|insurance|religion|language|nationality|parity|gestation\w*"
    rf"|chronic|comorb\w*|history|diabet\w*|hypertens\w*"
    rf"|severity|stage|respon\w+|remi[st]\w*|improved|sub|{BODY.pattern}"
)
_NOT_ARM_ALONE = re.compile(r"outcome|status|success|dea(?:d|th)|died|cohort|batch|order|rater|assessor")
_KINDS_OF_PEOPLE = re.compile(
    r"m|f|w|(?:fe)?male|(?:wo)?m[ae]n|boys?|girls?|männlich|weiblich|urban|rural|married|single|(?:non-?)?smoker"
    r"|left|right|l|r"
)
_TREATED = re.compile(r"drug|active|verum|intervention\w*|experiment\w*|treat\w*|trt|exercise|training|cbt|mg")

# These name a control in an arm's column, but do not show that a column holds arms.
_PLAIN_CARE = re.compile(r"standard|routine|conventional|none|nothing|cg|kg|uc|pla|saline|reference|observation")
_BESIDE_CONTROL = re.compile(
    r"group|grp|arm|condition|care|treatment|therapy|as|of|the|list|only|alone|business|active|attention|passive"
    r"|enhanced|medical|practice|delayed|gruppe|groupe|grupo|gruppo|groep|grubu|группа|de|di|soins|cuidado|atención"
    r"|[0-9]+|[a-d]"
)
_WITHOUT = re.compile(r"no|non|not|without|keine?|ohne|sans|sin|sem|senza|geen|без")


def likeliest_arm(samples: Sequence[ColumnSample], person_of_row: Sequence[int] | None) -> tuple[str | None, bool]:
    """The column, and whether its name and values agree and it has no serious rival. None is better than a poor one."""
    few_valued = [each for each in samples if 1 <= each.different <= 3 * _MOST_LABELS and not each.dates]
    others = OtherColumns(samples)
    worded = _candidates(filter(_has_words, few_valued), person_of_row)
    clear = [each for each in worded if each.said >= _CLEAR]
    best = next((each for each in clear if not others.derive(each.sample)), None)
    if best is None:
        unclear = [each for each in _candidates(few_valued, person_of_row) if each.said < _CLEAR]
        last_resort = clear[0].sample.column.name if clear else None
        return likeliest_by_values(unclear, samples, others) or last_resort, False
    rivals = (each for each in worded if each is not best and each.score > best.score - _CLEAR_LEAD)
    sure = best.score >= _SURE and all(same_groups(best.sample, each.sample) for each in rivals)
    return best.sample.column.name, sure and _looks_randomized(best.sample, others)


def _has_words(sample: ColumnSample) -> bool:
    """That may speak of arms. Most columns have none, and need no weighing if another is clear."""
    column = sample.column
    said = (mentions(pattern, text) for pattern in (ARM, CONTROL) for text in (column.name, column.label))
    return bool(sample.words or column.value_labels) or any(said)


def _candidates(samples: Iterable[ColumnSample], person_of_row: Sequence[int] | None) -> list[Candidate]:
    """The likeliest first."""
    found = (_candidate(each, person_of_row) for each in samples)
    return sorted(filter(None, found), key=lambda each: -each.score)


def _looks_randomized(sample: ColumnSample, others: OtherColumns) -> bool:
    *_, second, largest = sorted(map(len, sample.rows_by_label))
    return largest <= _MOST_UNEVEN * second and not others.differ_at_baseline(sample)


def _candidate(sample: ColumnSample, person_of_row: Sequence[int] | None) -> Candidate | None:
    sizes = Counter(sample.labels)
    blank = sizes.pop("", 0) / len(sample.labels)
    if not 2 <= len(sizes) <= _MOST_LABELS or len(sizes) == sizes.total() > _FEWEST_PEOPLE:
        return None
    legend = legend_of(sample.column, sizes)
    labels = [legend.meanings.get(label, label).lower() for label in sizes]
    score = _by_name(legend.title) or min(_by_name(sample.column.label), _MOST_BY_DESCRIPTION)
    if score <= 0 and (len(sizes) > sizes.total() / 2 or (sample.numeric and not sample.whole)):
        return None
    if any(mentions(INERT, label) or _only(CONTROL, label) for label in labels):
        score += _HAS_CONTROL
    elif any(mentions(_TREATED, label) for label in labels):
        score += _HAS_TREATMENT
    if all(map(_KINDS_OF_PEOPLE.fullmatch, labels)):
        score += _HOLDS_KINDS_OF_PEOPLE
    said = score
    if person_of_row is not None:
        score += _VARIES_WITHIN_PEOPLE * share_varying(sample.labels, person_of_row)
    score += _BALANCED * min(sizes.values()) / max(sizes.values())
    if (not sample.numeric or sample.column.value_labels) and not are_yes_or_no(labels):
        score += _WORDED
    score += _EACH_FURTHER_LABEL * (len(sizes) - 2)
    return Candidate(sample, said, score - blank, labels)


def _by_name(name: str) -> float:
    if name.endswith("(arm)"):  # split from a REDCap event
        return _NAME_IS_ARM
    name = " ".join(map(_apart, words_of(name)))
    words = words_of(name)
    if not mentions(ARM, name):
        other = mentions(_NOT_ARM, name) or mentions(_NOT_ARM_ALONE, name) or any(map(names_a_time, words))
        return _NAME_IS_OTHER if other else 0
    if mentions(_NOT_ARM, name):
        return _NAME_IS_MIXED_ALLOCATION if mentions(ALLOCATION, name) else _NAME_IS_MIXED
    wholly = all(ARM.fullmatch(word) or _NEUTRAL.fullmatch(word) for word in words)
    score: float = _NAME_IS_ARM if wholly else _NAME_HAS_ARM_WORD
    if len(words) == 2 and words[1] == "group" and not wholly:
        score = _NAME_IS_GROUP_OF
    if mentions(ALLOCATION, name):
        score += _NAME_SAYS_ALLOCATED
    if "trta" in words or "actarm" in words or words[-1] == "a":  # CDISC's actual treatment
        score += _NAME_SAYS_AS_TREATED
    return score


def _apart(word: str) -> str:
    """ "agegroup" is a group by age, and "Versuchsgruppe" is an arm."""
    glued = _GLUED_GROUP.fullmatch(word)
    return f"{glued[1]} group" if glued and any(map(_NOT_ARM.fullmatch, (glued[1], glued[1][:-1]))) else word


def stray_labels(labels: Sequence[str], sizes: Sequence[int]) -> list[bool]:
    """Labels that hardly anyone has, or that few have and that are nearly another's. "10 mg" is not nearly "20 mg"."""

    def slip_of(label: str, other: str) -> bool:
        same_numbers = re.findall(r"\d+", label) == re.findall(r"\d+", other)
        return same_numbers and SequenceMatcher(None, label.lower(), other.lower()).ratio() >= _NEARLY_SAME

    if not 2 < len(labels) <= 3 * _MOST_LABELS:
        return [False] * len(labels)
    second_largest = sorted(sizes)[-2]

    def is_stray(label: str, size: int) -> bool:
        if 3 * size >= second_largest:
            return False
        much_commoner = (other for other, people in zip(labels, sizes, strict=True) if people > 3 * size)
        return size <= 2 or any(slip_of(label, other) for other in much_commoner)

    return [is_stray(label, size) for label, size in zip(labels, sizes, strict=True)]


def named_control(labels: Sequence[str]) -> str | None:
    """The one arm whose label says that it is the control. "Motor control exercise" does not, and nor does 0."""
    sure = [label for label in labels if _only(CONTROL, label)]
    likely = [label for label in labels if _only(_PLAIN_CARE, label) or _denies_another(label, labels)]
    inert = [label for label in labels if mentions(INERT, label)]
    # Beside "Standard", a "Placebo" is the control. Beside "Usual care", a "Sham needling" may or may not be.
    found = {*(sure or likely), *inert}
    return found.pop() if len(found) == 1 else None


def control_of(column: Column, labels: Sequence[str]) -> str | None:
    """By its label, or by the meaning that the heading gives to its code."""
    meanings = legend_of(column, labels).meanings
    by_meaning = {meanings.get(label.lower(), label): label for label in labels}
    named = named_control(list(by_meaning)) if len(by_meaning) == len(labels) else None
    return None if named is None else by_meaning[named]


def _only(pattern: re.Pattern[str], label: str) -> bool:
    """The label says this and no more, or says it in brackets: "Education (control)"."""
    for part in (label, *re.findall(r"\(([^()]*)\)", label)):
        words = words_of(part)
        known = (pattern, _BESIDE_CONTROL, CONTROL, _PLAIN_CARE)
        if "+" not in part and mentions(pattern, part) and all(any(p.fullmatch(w) for p in known) for w in words):
            return True
    return False


def _denies_another(label: str, labels: Sequence[str]) -> bool:
    """ "No exercise" beside "Exercise", or "No treatment" beside anything."""
    first, *rest = words_of(label) or ("",)
    denied = tuple(rest)
    return bool(_WITHOUT.fullmatch(first) and denied) and (
        denied in map(words_of, labels) or all(map(ALLOCATION.fullmatch, denied))
    )
