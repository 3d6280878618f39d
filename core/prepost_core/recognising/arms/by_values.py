"""The arms, where no column's name or labels are clear. The values then decide whether any is offered."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from prepost_core.recognising.arms.evidence import OtherColumns, balance, group_sizes, same_groups
from prepost_core.recognising.samples import ColumnSample

# Points that are added to those for a column's name and labels.
_EACH_LOG_ODDS_OF_BALANCE = 0.4
_MOST_LOG_ODDS = 3  # either way. Two equal groups of 30 have 1.8, and three of 20 have 3.3
_HOLDS_DOSES_OR_LETTERS = 1  # "0%", "15%" and "30%", or "A" and "B"
_STANDS_EARLY = 0.4  # beside the ID
_IS_ONLY_GROUPING = 0.4
_IS_ONE_OF_MANY = -0.8
_IS_UNNAMED_FLAG = -0.7  # a fact about the person, unless it is the only grouping or as even as blocks make arms
_WORTH_OFFERING = 1.05  # takes near balance and another sign
_NEAR_TIE = 0.3

_NAMED = 1  # points, which take a word for an arm in its name or labels
_EARLY = 3  # columns
_MOST_WEIGHED = 40
_MOST_UNNAMED_CODES = 4  # more numbers than this are grades

_DOSE = re.compile(r"\$?\d+(?:[.,]\d+)? ?(?:%|[mµu]?g|mcg|ml|iu|hz|[€$])(?:/\w+)?|0|[1-9]\d*[05]|(?:group |arm )?[a-e]")
_YES_OR_NO = re.compile(r"[01]|y(?:es)?|no?|true|false|ja|nein|nee|oui|non|s[ií]|sim|não")
_RANGE = re.compile(
    r"^[<>≤≥]|\d ?(?:-|–|to) ?\$?\d|\d ?\+$|\b(?:(?:less|more|greater|fewer) than|under|over|above|below) \W?\d"
)


class Candidate(NamedTuple):
    sample: ColumnSample
    said: float  # the points for its name and labels
    score: float  # with the tie-breakers, and what is blank or varies within people
    labels: list[str]  # or their meanings


def likeliest_by_values(
    candidates: list[Candidate], samples: Sequence[ColumnSample], others: OtherColumns
) -> str | None:
    possible = [each for each in candidates[:_MOST_WEIGHED] if each.said >= 0 and _may_be_arms(each, others)]
    scores = {each.sample: _value_score(each, samples[:_EARLY], len(candidates), others) for each in possible}
    ranked = sorted((each for each in scores if scores[each] >= _WORTH_OFFERING), key=lambda each: -scores[each])
    if not ranked:
        return None
    best, *rest = ranked
    named = any(each.said >= _NAMED for each in possible if each.sample is best)
    tied = any(scores[each] > scores[best] - _NEAR_TIE and not same_groups(best, each) for each in rest)
    return None if tied and not named else best.column.name


def _may_be_arms(candidate: Candidate, others: OtherColumns) -> bool:
    """Not an item, a visit or the ranges of a measure, and unrelated to the baselines."""
    sample = candidate.sample
    if 2 * sum(bool(_RANGE.search(label)) for label in candidate.labels) > len(candidate.labels):
        return False
    grades = sample.numeric and len(candidate.labels) > _MOST_UNNAMED_CODES and not _holds_doses(candidate)
    if candidate.said < _NAMED and (grades or others.continue_name(sample)):
        return False
    return not (others.derive(sample) or others.may_derive(sample) or others.differ_at_baseline(sample))


def are_yes_or_no(labels: Sequence[str]) -> bool:
    return all(map(_YES_OR_NO.fullmatch, labels))


def _holds_doses(candidate: Candidate) -> bool:
    return 2 * sum(bool(_DOSE.fullmatch(label)) for label in candidate.labels) > len(candidate.labels)


def _value_score(candidate: Candidate, early: Sequence[ColumnSample], groupings: int, others: OtherColumns) -> float:
    sample = candidate.sample
    sizes = group_sizes(sample)
    log_odds = max(-_MOST_LOG_ODDS, min(balance(sizes), _MOST_LOG_ODDS))
    score = candidate.score + _EACH_LOG_ODDS_OF_BALANCE * log_odds
    if _holds_doses(candidate):
        score += _HOLDS_DOSES_OR_LETTERS
    if sample in early:
        score += _STANDS_EARLY
    if groupings == 1:
        score += _IS_ONLY_GROUPING
    elif candidate.said < _NAMED and are_yes_or_no(candidate.labels) and max(sizes) - min(sizes) > 1:
        score += _IS_UNNAMED_FLAG
    if others.resemble(sample):
        score += _IS_ONE_OF_MANY
    return score
