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
    baselines = sorted(
        (each for each in members if members[each].is_baseline), key=lambda each: _is_bare(members[each])
    )
    if not baselines or not baselines[0].numeric:
        return []
    baseline = baselines[0]
    numbered = {each: members[each] for each in members if _is_bare(members[each]) and each is not baseline}
    if _is_bare(members[baseline]):
        return _thresholds(baseline, numbered)
    if any(each not in numbered and each not in baselines for each in members):
        return _beside_named_visits(baseline, numbered, like)
    return [each for each in numbered if _is_other_kind(baseline, each, like)]


def _thresholds(baseline: ColumnSample, numbered: dict[ColumnSample, Moment]) -> list[ColumnSample]:
    high = (sample for sample, moment in numbered.items() if (moment.number or 0) > _MOST_VISITS)
    return [each for each in high if is_flag_beside(each, baseline)]


def _is_other_kind(baseline: ColumnSample, sample: ColumnSample, like: Likeness) -> bool:
    return is_copy(baseline, sample) or is_flag_beside(sample, baseline) or not like.size(baseline, sample)


def _beside_named_visits(
    baseline: ColumnSample, numbered: dict[ColumnSample, Moment], like: Likeness
) -> list[ColumnSample]:
    """Beside visits that are plainly named, numbers need more proof. They may have a baseline of their own."""
    if any(moment.is_baseline or is_copy(baseline, sample) for sample, moment in numbered.items()):
        return list(numbered)
    return [each for each in numbered if not _behaves_like(baseline, each, like)]


def _behaves_like(baseline: ColumnSample, sample: ColumnSample, like: Likeness) -> bool:
    return like.share_scale(baseline, sample) and not like.disagree(baseline, sample)


def _is_bare(moment: Moment) -> bool:
    return moment.phase is None and moment.days is None


def with_unknown_units(
    series: list[Series], left: list[ColumnSample], like: Likeness
) -> tuple[list[Series], list[ColumnSample]]:
    """ "crp_2kk" and "crp_6kk" follow "crp_0" and "crp_2w" if they behave like them, though we do not know the word."""
    loose = [each for one in series if one.only_numbered and not one.has_baseline for each in one.members]
    by_stem = _by_stem_without_unit([*loose, *left])
    joined, taken = [], set[ColumnSample]()
    for each in series:
        fitting = _fitting(each, by_stem.get(each.stem, {}), like)
        taken.update(fitting)
        joined.append(replace(each, members=each.members | fitting, contested=True) if fitting else each)
    whole = [each for each in joined if each.has_baseline or taken.isdisjoint(each.members)]
    return whole, [each for each in left if each not in taken]


def _by_stem_without_unit(samples: list[ColumnSample]) -> dict[Stem, dict[ColumnSample, Moment]]:
    by_stem: dict[Stem, dict[ColumnSample, Moment]] = {}
    for sample in samples:
        if sample.numeric and (found := _NUMBER_AND_WORD.search(sample.heading)):
            rest = f"{sample.heading[: found.start()]} {sample.heading[found.end() :]}"
            if stem := stem_of(words_of(rest)):
                by_stem.setdefault(stem, {})[sample] = Moment(Phase.FOLLOW_UP, float(found[1]))
    return by_stem


def _fitting(series: Series, offered: dict[ColumnSample, Moment], like: Likeness) -> dict[ColumnSample, Moment]:
    baseline = next((sample for sample, moment in series.members.items() if moment.is_baseline), None)
    return {each: moment for each, moment in offered.items() if baseline and _behaves_like(baseline, each, like)}
