"""Whom an analysis excludes, and why."""

import re
from collections.abc import Sequence

from prepost_core.model.messages.words import label, listed, quoted, verb
from prepost_core.model.trial import Excluded
from prepost_core.reading.language.yes_no_words import says_yes
from prepost_core.report.names import in_sentence, spelled
from prepost_core.report.voice import Voice

_CONDITION = re.compile(r"“(?P<column>[^”]*)” is (?P<negated>not )?(?P<values>.+)")  # a filter that has no reason


def reason_of(group: Excluded) -> str:
    """Within a sentence: the user's own words, or else the filter, such as "clinic C02"."""
    if not (found := _CONDITION.fullmatch(label(group.reason))):
        return in_sentence(label(group.reason))
    column, values, negated = found["column"], found["values"], bool(found["negated"])
    column = in_sentence(column) if column.isalpha() else quoted(column)
    if values == "blank":
        return f"{column} {'recorded' if negated else 'not recorded'}"
    if says_yes(values.strip("“”")) is not None:
        return f"{column} {'not recorded' if negated else 'recorded'} as {values}"
    values = re.sub("[“”]", "", values)
    return f"{column} other than {values}" if negated else f"{column} {values}"


def number_in(groups: Sequence[Excluded]) -> int:
    return sum(sum(group.sizes) for group in groups)


def reasons_text(groups: Sequence[Excluded]) -> str:
    if len(groups) > 1:
        each = (f"{reason_of(group)} (n\u00a0=\u00a0{sum(group.sizes):,})" for group in groups)
        return f"The grounds for exclusion were as follows: {'; '.join(each)}."
    if _CONDITION.fullmatch(label(groups[0].reason)):  # it says who, and not why
        return f"The exclusion applied to those with {reason_of(groups[0])}."
    return f"The recorded reason for exclusion was {quoted(reason_of(groups[0]))}."


def by_arm(voice: Voice, groups: Sequence[Excluded]) -> str:
    """Such as "6 in the Drug arm and 4 in the Placebo arm"."""
    order = range(len(voice.groups)) if voice.trial.pairing else voice.treated_first
    sizes = {voice.groups[index]: size for index in order if (size := sum(each.sizes[index] for each in groups))}
    if len(sizes) > 1:
        return listed((f"{size:,} in {name}" for name, size in sizes.items()), len(sizes))
    ((name, size),) = sizes.items()
    return {1: f"in {name}", 2: f"both in {name}"}.get(size, f"all in {name}")


def clusters_removed(groups: Sequence[Excluded]) -> str:
    whole = sum(sum(group.clusters) for group in groups)
    return f"The exclusions removed {spelled(whole)} entire {verb(whole, 'cluster', 'clusters')}." if whole else ""
