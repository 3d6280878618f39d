"""Covariates, factors and subgroups that seem to date from after randomization."""

import re
from collections.abc import Iterator
from functools import partial

from prepost_core.model.messages.questions import Answer, set_roles
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.checks.baseline_twice import without_adjusting_for
from prepost_core.preparing.checks.doubt import Doubt
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.preparing.values.outcome_values import Measured, Schedule
from prepost_core.reading.language.column_names import mentions, words_of
from prepost_core.reading.language.time_words import GLUED, UNIT_ONLY, Moment, Phase, readings
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.change_scores import change_score, named_as_change
from prepost_core.recognising.samples import ColumnSample, correlation, same_size, sampled_rows
from prepost_core.recognising.series import find_series
from prepost_core.recognising.visit_times import is_later, moments_of

_MOST_SIBLINGS = 300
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
        if not (sign := f"it is a later visit of {quoted(earlier.name)}" if earlier else ""):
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
            text += "The treatment may have changed it, so the arms are not comparable within its subgroups."
            yield Doubt(text, (set_roles("No subgroups", subgroup=None),), evidence=evidence)


def _with_earlier(table: Table, column: Column, earlier: Column, settings: Settings) -> Settings:
    def swapped(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(earlier.name if column in table.matching(name) else name for name in names))

    return settings.with_roles(covariates=swapped(settings.roles.covariates), factors=swapped(settings.roles.factors))


def _earlier_visit(table: Table, column: Column, schedule: Schedule, arm: Column) -> Column | None:
    """The baseline of the same measure, if this column is a visit after the outcome's baseline."""
    if not (options := [*readings(column.name), *readings(column.label)]):
        return None
    word = max(options[0].stem, key=len, default="")
    others = (each for each in table.columns if each is not column and each is not arm)
    alike = [each for each in others if word in f"{each.name} {each.label}".lower()]
    runs = sampled_rows(len(table.rows), 200)
    own = ColumnSample(column, runs)
    found = find_series([own, *(ColumnSample(each, runs) for each in alike[:_MOST_SIBLINGS])])[0]
    series = next((each for each in found if own in each.members), None)
    if series is None or (moment := series.members[own]).is_baseline:
        return None
    start, *later = moments_of(schedule.written)
    if _not_after(moment, start):
        return None
    before = [sample for sample, when in series.members.items() if when.is_baseline or when == start]
    if not before and moment.counted:  # "t1" and "t2" beside an outcome's "pre" and "post"
        before = [sample for sample, when in series.members.items() if when == Moment(number=1, counted=True) != moment]
    first = max(before, key=lambda sample: series.members[sample] == start, default=series.untimed)
    if first is None or (first is series.untimed and (series.only_numbered or mentions(_PAST, column.name))):
        return None
    if not series.stem:  # "Na" and "T4" read as times, but are seldom visits of "pre"
        return first.column if same_size(first, own) > 0.6 and correlation(first.numbers, own.numbers) > 0.3 else None
    if not series.only_numbered:
        return first.column
    if first.column.name == schedule.written[0] or (series.members[first].is_baseline and own.different > 2):
        return first.column
    # Other bare numbers may count sites or items, so the values must bear it out.
    needed = 0.1 if moment in later else 0.3 if series.members[first].is_baseline else 1
    return first.column if correlation(first.numbers, own.numbers) > needed else None


def _not_after(moment: Moment, start: Moment) -> bool:
    """A trial may be randomized at its second visit."""
    if moment.number is None or start.number is None or bool(moment.days) != bool(start.days):
        return moment == start
    return moment.number * (moment.days or 1) <= start.number * (start.days or 1) and not start.is_baseline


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
    words, baseline = words_of(name), schedule.written[0]
    if mentions(_IN_THE_TRIAL, name) or _LATE_ENDING.fullmatch(" ".join(words)):
        return True
    if mentions(_AFTER, name) and not {"days", "weeks", "months", "years", "time"} & set(words[:1]):
        return True
    start, *later = moments_of(schedule.written)
    for each in readings(name):
        moment = each.moment
        if each.strain > GLUED or moment.is_baseline or _not_after(moment, start) or moment.number is None:
            continue
        # "6 m" may be metres and "2 h" a glucose test, but hardly where the outcome has such a visit.
        if (moment.days or moment.counted) and any(moment[1:] == visit[1:] for visit in later):
            return True
        timed = moment.days is not None and 1 <= moment.days < 365 and not {"m", "mo", "d"} & set(words)
        if each.strain <= UNIT_ONLY and (timed or (moment.counted and start.counted and is_later(name, baseline))):
            return moment.phase is None or moment.phase > Phase.BASELINE
    return False
