"""Which column holds the arms, and which arm is the control."""

import re
from collections import Counter
from collections.abc import Sequence
from difflib import SequenceMatcher

from prepost_core.reading.language.column_names import (
    ALLOCATION,
    ARM,
    CONTROL,
    INERT,
    PERSONAL,
    SITE,
    mentions,
    words_of,
)
from prepost_core.recognising.samples import ColumnSample, share_varying

_MOST_LABELS = 16  # twelve arms, and a few typing errors

_NEUTRAL = re.compile(r"study|trial|name|code|label|type|planned|exp\w*|of|de|to|id|no|[pnf]|[0-9]+")
_NOT_ARM = re.compile(
    rf"{PERSONAL.pattern}|{SITE.pattern}|clinic|smok\w*|dropout|visit|time|event|date|blood|risk|prior|previous|prev"
    r"|complet\w*|adher\w*|complian\w*|received|guess\w*|response|satisf\w*|days|weeks|duration|sessions?|left|right"
    r"|affected|dominant|baseline|pre|post"
)
_SEXES = re.compile(r"m|f|w|(?:fe)?male|(?:wo)?m[ae]n|boys?|girls?|männlich|weiblich")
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
    """The column, and whether it has no serious rival."""
    candidates = [each for each in samples if 1 <= each.different <= 3 * _MOST_LABELS and not each.dates]
    scored = [(score, each) for each in candidates if (score := _score(each, person_of_row)) is not None]
    if not scored:
        return None, False
    scored.sort(key=lambda pair: -pair[0])
    score, best = scored[0]
    rivals = (other for other_score, other in scored[1:] if other_score > score - 1.5)
    return best.column.name, score >= 3.3 and all(_same_groups(best, rival) for rival in rivals)


def _score(sample: ColumnSample, person_of_row: Sequence[int] | None) -> float | None:
    sizes = Counter(sample.labels)
    blank = sizes.pop("", 0) / len(sample.labels)
    if not 2 <= len(sizes) <= _MOST_LABELS:
        return None
    score = _by_name(sample.column.name) or min(_by_name(sample.column.label), 3)
    if score <= 0 and (len(sizes) > sizes.total() / 2 or (sample.numeric and not sample.whole)):
        return None
    controls = any(mentions(INERT, label) or _only(CONTROL, label) for label in sizes)
    score += 3 if controls else any(mentions(_TREATED, label) for label in sizes)
    score -= 4 * all(map(_SEXES.fullmatch, sizes))
    if person_of_row is not None:
        score -= 1.5 * share_varying(sample.labels, person_of_row)
    worded = not sample.numeric or bool(sample.column.value_labels)
    return score + 0.2 * min(sizes.values()) / max(sizes.values()) + 0.3 * worded - 0.05 * (len(sizes) - 2) - blank


def _by_name(name: str) -> float:
    words = words_of(name)
    if name.endswith("(arm)"):  # split from a REDCap event
        return 4
    if not mentions(ARM, name):
        return -2 * mentions(_NOT_ARM, name)
    if mentions(_NOT_ARM, name):
        return -1
    wholly = all(ARM.fullmatch(word) or _NEUTRAL.fullmatch(word) for word in words)
    as_treated = "trta" in words or "actarm" in words or words[-1] == "a"  # CDISC's actual, not planned, treatment
    return 2 + 2 * wholly + 0.5 * mentions(ALLOCATION, name) - 0.4 * as_treated


def _same_groups(first: ColumnSample, second: ColumnSample) -> bool:
    """A code beside its label is no rival."""
    return len(set(zip(first.labels, second.labels, strict=True))) == len(set(first.labels)) == len(set(second.labels))


def stray_labels(labels: Sequence[str], sizes: Sequence[int]) -> list[bool]:
    """Labels that hardly anyone has, or that few have and that are nearly another's. "10 mg" is not nearly "20 mg"."""

    def slip_of(label: str, other: str) -> bool:
        same_numbers = re.findall(r"\d+", label) == re.findall(r"\d+", other)
        return same_numbers and SequenceMatcher(None, label.lower(), other.lower()).ratio() >= 0.8

    if not 2 < len(labels) <= 3 * _MOST_LABELS:
        return [False] * len(labels)
    second = sorted(sizes)[-2]
    return [
        3 * size < second
        and (size <= 2 or any(n > 3 * size and slip_of(label, other) for other, n in zip(labels, sizes, strict=True)))
        for label, size in zip(labels, sizes, strict=True)
    ]


def named_control(labels: Sequence[str]) -> str | None:
    """The one arm whose label says that it is the control. "Motor control exercise" does not, and nor does 0."""
    sure = [label for label in labels if _only(CONTROL, label)]
    likely = [label for label in labels if _only(_PLAIN_CARE, label) or _denies_another(label, labels)]
    inert = [label for label in labels if mentions(INERT, label)]
    # Beside "Standard", a "Placebo" is the control. Beside "Usual care", a "Sham needling" may or may not be.
    found = {*(sure or likely), *inert}
    return found.pop() if len(found) == 1 else None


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
