"""Columns that a number in their name put in a series, and whose values say otherwise."""

import re
from dataclasses import replace

from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.time_words import LAST_NUMBER, Moment, Phase, stem_of
from prepost_core.recognising.pairing.kinship import Stem
from prepost_core.recognising.pairing.likeness import Likeness, is_copy, is_flag_beside
from prepost_core.recognising.samples import ColumnSample
from prepost_core.recognising.series import Series

_NUMBER_AND_WORD = re.compile(r"(?<!\d)(?<!\d\.)(\d{1,3}) ?([^\W\d_]{1,6})(?![^\W_])")
_MOST_VISITS = 13  # a higher number on a yes or no is a threshold


def without_strays(series: list[Series], like: Likeness) -> tuple[list[Series], list[ColumnSample]]:
    """The series that are left, and the baselines that are left without a follow-up."""
    kept, alone = list[Series](), list[ColumnSample]()
    for each in series:
        strays = _strays(each, like)
        if not strays:
            kept.append(each)
            continue
        rest = {sample: moment for sample, moment in each.members.items() if sample not in strays}
        if each.untimed or any(not moment.is_baseline for moment in rest.values()):
            kept.append(replace(each, members=rest))
        else:
            alone += rest
        if len(strays) > 1:  # such as the standard scores of a test, beside its raw ones
            kept.append(Series(each.stem, {sample: each.members[sample] for sample in strays}, strain=LAST_NUMBER))
    return kept, alone


def _strays(series: Series, like: Likeness) -> list[ColumnSample]:
    members = series.members
    baseline = min(
        (each for each in members if members[each].is_baseline), key=lambda each: _is_bare(members[each]), default=None
    )
    if baseline is None or not baseline.numeric:
        return []
    numbered = [each for each in members if _is_bare(members[each]) and each is not baseline and each.numeric]
    if _is_bare(members[baseline]):
        return [
            each
            for each in numbered
            if is_flag_beside(each, baseline) and members[each].number not in range(_MOST_VISITS)
        ]
    copies = [each for each in numbered if is_copy(baseline, each)]
    if all(_is_bare(moment) or moment.is_baseline for moment in members.values()):
        return [
            each
            for each in numbered
            if each in copies or is_flag_beside(each, baseline) or not like.size(baseline, each)
        ]
    # The measure has a plain baseline and a plain follow-up, so numbers need more proof.
    if copies or any(members[each].is_baseline for each in numbered):
        return numbered
    return [each for each in numbered if not like.share_scale(baseline, each) or like.disagree(baseline, each)]


def _is_bare(moment: Moment) -> bool:
    return moment.phase is None and moment.days is None


def with_unknown_units(
    series: list[Series], left: list[ColumnSample], like: Likeness
) -> tuple[list[Series], list[ColumnSample]]:
    """ "crp_2kk" and "crp_6kk" follow "crp_0" and "crp_2w" if they behave like it, though we do not know the word."""
    loose = [each for one in series if one.only_numbered and not one.has_baseline for each in one.members] + left
    by_stem: dict[Stem, dict[ColumnSample, Moment]] = {}
    for sample in loose:
        if sample.numeric and (found := _NUMBER_AND_WORD.search(sample.heading)):
            stem = stem_of(words_of(f"{sample.heading[: found.start()]} {sample.heading[found.end() :]}"))
            by_stem.setdefault(stem, {})[sample] = Moment(Phase.FOLLOW_UP, float(found[1]))
    joined, taken = [], set[ColumnSample]()
    for each in series:
        baseline = next((sample for sample, moment in each.members.items() if moment.is_baseline), None)
        offered = by_stem.pop(each.stem, {}) if baseline and each.stem else {}
        fitting = {
            s: m
            for s, m in offered.items()
            if baseline and like.share_scale(baseline, s) and not like.disagree(baseline, s)
        }
        taken.update(fitting)
        joined.append(replace(each, members=each.members | fitting, contested=True) if fitting else each)
    whole = [each for each in joined if each.has_baseline or not taken.intersection(each.members)]
    return whole, [each for each in left if each not in taken]
