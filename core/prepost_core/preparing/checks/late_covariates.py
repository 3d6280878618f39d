"""Covariates, factors and subgroups that seem to date from after randomization."""

import re
from collections.abc import Iterator
from functools import partial

from prepost_core.model.messages.doubts import Doubt
from prepost_core.model.messages.questions import Answer, set_roles
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.checks.baseline_twice import without_adjusting_for
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.preparing.values.outcome_values import Measured, Schedule
from prepost_core.reading.language.column_names import mentions, words_of
from prepost_core.reading.language.time_words import GLUED, UNIT_ONLY, Moment, Phase, readings
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.change_scores import change_score, named_as_change
from prepost_core.recognising.samples import ColumnSample, correlation, same_size, sampled_rows
from prepost_core.recognising.series import Series, find_series
from prepost_core.recognising.visit_times import is_later, moments_of

_MOST_SIBLINGS = 300
_SAMPLED_ROWS = 200
# The less the names say, the more the values must show that two columns are visits of one measure.
_SAME_SIZE = 0.6
_CLEAR_CORRELATION = 0.3
_FAINT_CORRELATION = 0.1  # enough where the outcome has a visit of that number too
_FIRST_VISIT = Moment(number=1, counted=True)
_YEAR = 365  # days. A time in hours or years is seldom a visit
# With one of these, a time in the name is a look back, an age or a time since the illness began.
_PAST = re.compile(
    r"past|last|previous|prev|prior|history|hx|since|within|ago|ever|recent|aged?|old|older|over|under|onset|duration"
    r"|stroke|injury|diagnos\w+|menopaus\w*|partum|natal|trauma\w*|bronchodilator|bd|prandial|meal|void|code|grad\w*"
    r"|secondary|school|gestation\w*|walk\w*|exercise|stage|readiness|expect\w*|planned|predicted|risk"
)
_AFTER = re.compile(
    r"post(?:test|treat(?:ment)?|tx|intervention)?|after|follow(?:up)?|fup?|eot|eos|endpoint|endline|nachher|apr[eè]s"
    r"|despu[eé]s|depois|dopo|nameting|после|final|mid(?:point|test|treatment)"
)
_IN_THE_TRIAL = re.compile(
    r"adher\w+|complian\w+|attend(?:ed|ance)|dropouts?|dropped|withdr[ae]w\w*|discontinu\w+|completers?|responders?"
    r"|adverse|rescue|deviations?|violations?|unblind\w*|sessions"
)
# At the end of a name only: not "end_stage" or "mid_arm". Beside "gait", 6 m is a distance.
_LATE_ENDING = re.compile(r"(?!.*(?:gait|speed|sprint|run|tug|dist)).+ (?:end|mid|(?:3|6|9|12|18|24|36) mo?)")
_PLAINLY_CHANGE = re.compile(r"p?change\w*|p?chg|p?cfb|\w*delta|[δ∆]\w*")


def late_covariate_doubts(reader: ColumnReader, schedule: Schedule, measured: Measured) -> Iterator[Doubt]:
    table, roles = reader.table, reader.settings.roles
    adjusted = list(dict.fromkeys(map(table.column, (*roles.covariates, *roles.factors))))
    for column in dict.fromkeys([*adjusted, *table.matching(roles.subgroup or "")]):
        if column is measured.baseline_column:
            continue
        earlier = _earlier_visit(table, column, schedule, table.column(roles.arm))
        if earlier:
            sign = f"it is a later visit of {quoted(earlier.name)}"
        else:
            sign = _sign_of_lateness(table, column, schedule, measured)
        if not sign:
            continue
        text = f"{quoted(column.name)} seems to have been measured after randomization: {sign}. "
        evidence = earlier.name if earlier else ""
        if column in adjusted:
            answers = [Answer("Do not adjust for it", partial(without_adjusting_for, table, column))]
            if earlier and earlier is not measured.baseline_column:
                answers.append(Answer(f"Adjust for {earlier.name}", partial(_with_earlier, table, column, earlier)))
            text += "The treatment may have changed it, so adjusting for it can hide or distort the effect."
            yield Doubt(
                f"{text} Adjust only for what was known before randomization.", tuple(answers), evidence=evidence
            )
        else:
            text += (
                f"The treatment may have changed it, so the {roles.arm_word}s are not comparable within its subgroups."
            )
            yield Doubt(text, (set_roles("No subgroups", subgroup=None),), evidence=evidence)


def _with_earlier(table: Table, column: Column, earlier: Column, settings: Settings) -> Settings:
    def swapped(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(earlier.name if column in table.matching(name) else name for name in names))

    return settings.with_roles(covariates=swapped(settings.roles.covariates), factors=swapped(settings.roles.factors))


def _earlier_visit(table: Table, column: Column, schedule: Schedule, arm: Column) -> Column | None:
    """The baseline of the same measure, if this column is a visit after the outcome's baseline."""
    if not (found := _series_of(table, column, arm)):
        return None
    own, series = found
    moment, start = series.members[own], moments_of(schedule.written)[0]
    if moment.is_baseline or _not_after(moment, start):
        return None
    first = _first_of(series, moment, start)
    if first is None:
        return None
    if first is series.untimed and (series.only_numbered or mentions(_PAST, column.name)):
        return None
    return first.column if _are_one_measure(series, first, own, schedule) else None


def _series_of(table: Table, column: Column, arm: Column) -> tuple[ColumnSample, Series] | None:
    """The column's sample, and the columns whose names differ from its name only in when."""
    options = [*readings(column.name), *readings(column.label)]
    if not options:
        return None
    word = max(options[0].stem, key=len, default="")
    others = (each for each in table.columns if each is not column and each is not arm)
    alike = [each for each in others if word in f"{each.name} {each.label}".lower()]
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    own = ColumnSample(column, runs)
    found, _ = find_series([own, *(ColumnSample(each, runs) for each in alike[:_MOST_SIBLINGS])])
    return next(((own, series) for series in found if own in series.members), None)


def _first_of(series: Series, moment: Moment, start: Moment) -> ColumnSample | None:
    """The member that serves as the baseline of the one at `moment`: best of all, one at the outcome's `start`."""
    before = [sample for sample, when in series.members.items() if when.is_baseline or when == start]
    if not before and moment.counted and moment != _FIRST_VISIT:  # "t1" and "t2" beside an outcome's "pre" and "post"
        before = [sample for sample, when in series.members.items() if when == _FIRST_VISIT]
    return max(before, key=lambda sample: series.members[sample] == start, default=series.untimed)


def _are_one_measure(series: Series, first: ColumnSample, own: ColumnSample, schedule: Schedule) -> bool:
    if not series.stem:  # "Na" and "T4" read as times, but are seldom visits of "pre"
        return same_size(first, own) > _SAME_SIZE and correlation(first.numbers, own.numbers) > _CLEAR_CORRELATION
    if not series.only_numbered or first.column.name == schedule.written[0]:
        return True
    from_baseline = series.members[first].is_baseline
    if from_baseline and own.different > 2:
        return True
    # Other bare numbers may count sites or items, so the values must bear it out.
    _, *followups = moments_of(schedule.written)
    if series.members[own] in followups:
        return correlation(first.numbers, own.numbers) > _FAINT_CORRELATION
    return from_baseline and correlation(first.numbers, own.numbers) > _CLEAR_CORRELATION


def _not_after(moment: Moment, start: Moment) -> bool:
    """A trial may be randomized at its second visit."""
    if moment.number is None or start.number is None or bool(moment.days) != bool(start.days):
        return moment == start
    if start.is_baseline:
        return False
    if moment.days and start.days:
        return moment.number * moment.days <= start.number * start.days
    return moment.number <= start.number


def _sign_of_lateness(table: Table, column: Column, schedule: Schedule, measured: Measured) -> str:
    change = change_score(table, column, measured.baseline_column)
    if change and change.followup:
        return "it is a change from baseline"
    for name in filter(None, (column.name, column.label)):
        moments = [each.moment for each in readings(name) if each.strain <= UNIT_ONLY]
        if mentions(_PAST, name) or (moments and all(each.is_baseline for each in moments)):
            return ""
    if named_as_change(column) and mentions(_PLAINLY_CHANGE, f"{column.name} {column.label}"):
        return "its name says that it is a change"
    if any(_says_later(name, schedule) for name in (column.name, column.label)):
        return "its name says so"
    return ""


def _says_later(name: str, schedule: Schedule) -> bool:
    words = words_of(name)
    if mentions(_IN_THE_TRIAL, name) or _LATE_ENDING.fullmatch(" ".join(words)):
        return True
    if mentions(_AFTER, name) and not {"days", "weeks", "months", "years", "time"} & set(words[:1]):
        return True
    return _names_a_later_time(name, schedule)


def _names_a_later_time(name: str, schedule: Schedule) -> bool:
    start, *later = moments_of(schedule.written)
    for each in readings(name):
        moment = each.moment
        if each.strain > GLUED or moment.is_baseline or _not_after(moment, start) or moment.number is None:
            continue
        # "6 m" may be metres and "2 h" a glucose test, but hardly where the outcome has such a visit.
        if (moment.days or moment.counted) and any(_same_time(moment, visit) for visit in later):
            return True
        counted_later = moment.counted and start.counted and is_later(name, schedule.written[0])
        if each.strain <= UNIT_ONLY and (_has_unit_of_visits(moment, name) or counted_later):
            return moment.phase is None or moment.phase > Phase.BASELINE
    return False


def _same_time(moment: Moment, other: Moment) -> bool:
    """Whatever their phases."""
    return (moment.number, moment.days, moment.counted) == (other.number, other.days, other.counted)


def _has_unit_of_visits(moment: Moment, name: str) -> bool:
    """Days, weeks or months, and not shortened so far that it could be something else."""
    if moment.days is None or {"m", "mo", "d"} & set(words_of(name)):
        return False
    return 1 <= moment.days < _YEAR
