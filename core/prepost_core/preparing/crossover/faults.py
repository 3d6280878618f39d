"""Rows that no crossover can have. Each question names the person, and shows their rows."""

from dataclasses import replace

import numpy as np

from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import Answer, Question, QuestionError, assume, set_roles
from prepost_core.model.messages.words import people, quoted, spaced
from prepost_core.model.settings.filters import Exclusion
from prepost_core.model.settings.roles import MAX_ARMS, Roles
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.crossover.allocation import Allocation, paired_codes

PARALLEL = set_roles("Each person had one treatment", within_person=False, period=None, sequence=None)


def check_design(settings: Settings) -> None:
    """Choices that contradict each other."""
    roles = settings.roles
    if not roles.within_person and (column := roles.period or roles.sequence):
        question = Question(
            f"{quoted(column)} was chosen as the {'period' if roles.period else 'sequence'}, which only a trial has in "
            "which each person had every treatment.",
            (set_roles("Each person had every treatment", within_person=True), PARALLEL),
            "Add --within-person, or leave out --period and --sequence.",
        )
        raise QuestionError(question)
    if roles.within_person and roles.cluster:
        question = Question(
            f"When each person had every treatment, clusters such as {quoted(roles.cluster)} cannot be allowed for. "
            "If each person's order was randomized singly, none is needed. If whole clusters crossed over together, "
            "ask a statistician.",
            (set_roles("Use no clusters", cluster=None, treated_in_groups=False, clusters_restart=None),),
            "Leave out --cluster.",
        )
        raise QuestionError(question)


def check_rows(found: Allocation, roles: Roles, compared: Bools) -> None:
    """`compared` marks the rows of the treatments that are compared."""
    _require_two_treatments(found, compared)
    if found.periods:
        _require_periods(found, found.periods.column.name, compared)
        _require_one_treatment_a_period(found)
    _require_each_treatment_once(found, roles, compared)


def fault(found: Allocation, rows: list[int], column: str, text: str, others: int, reason: str) -> Question:
    """About the person of these rows, the last of which has the cell to correct. `text` follows their name."""
    name, numbers = found.ids.text(rows[0]), tuple(found.table.rows[rows].tolist())
    exclusion = Exclusion(reason, name, found.ids.name)
    exclude = Answer("Exclude this person", lambda s: s.with_roles(exclusions=(*s.roles.exclusions, exclusion)))
    more = f"The same holds for {people(others)} more." if others else ""
    return Question(
        spaced(f"Person {quoted(name)} {text}", more),
        (exclude,),
        f"To exclude this person, add --exclude-person {typed(name)} {typed(reason)}.",
        cell=(numbers[-1], column),
        rows=numbers,
    )


def others_among(found: Allocation, rows: Ints) -> int:
    return len(np.unique(found.person[rows])) - 1


def _require_two_treatments(found: Allocation, compared: Bools) -> None:
    if found.treatments_each(compared).max() < 2:
        question = Question(
            f"By {quoted(found.ids.name)}, nobody had two of the treatments compared. Check that this column "
            "identifies the person, and that no filter keeps a single period.",
            (PARALLEL,),
            "If each person had one treatment, leave out --within-person.",
        )
        raise QuestionError(question)


def _require_periods(found: Allocation, column: str, compared: Bools) -> None:
    if (periods := len(np.unique(found.period[compared & (found.period >= 0)]))) > MAX_ARMS:
        raise DataError(
            f"{quoted(column)} has {periods:,} different values: too many for periods. Choose the column that says "
            "whether a treatment came first or second."
        )
    if len(blank := np.flatnonzero(compared & (found.period < 0))):
        row = int(blank[0])
        text = f"has no period for {_treatment(found, row)}, in row {found.table.rows[row]:,}. Fill it in."
        raise QuestionError(fault(found, [row], column, text, others_among(found, blank), "period not recorded"))


def _require_one_treatment_a_period(found: Allocation) -> None:
    known = (found.period >= 0) & (found.treatment >= 0)
    earlier, later = _differing(paired_codes(found.person, found.period), found.treatment, known)
    if len(later):
        rows = [int(earlier[0]), int(later[0])]
        first, second = (f"{_treatment(found, row)} in row {found.table.rows[row]:,}" for row in rows)
        text = (
            f"has two treatments in period {quoted(found.period_names[found.period[rows[0]]])}: {first} and {second}. "
            "Correct the period or the treatment."
        )
        column = found.periods.column.name if found.periods else ""
        raise QuestionError(
            fault(found, rows, column, text, others_among(found, later), "two treatments in one period")
        )


def _require_each_treatment_once(found: Allocation, roles: Roles, compared: Bools) -> None:
    """Within a period, several rows are visits or readings, if the user has said so."""
    earlier, later = _differing(found.entry, found.period, compared)
    in_one_period = not len(later)
    if in_one_period and not (roles.time or roles.one_row_each):
        earlier, later = _differing(found.entry, np.arange(len(compared)), compared)
    if not len(later):
        return
    rows = [int(earlier[0]), int(later[0])]
    first, second = found.table.rows[rows]
    text = (
        f"has {_treatment(found, rows[0])} twice, in rows {first:,} and {second:,}, and each treatment can count only "
        "once. Correct the treatment or the ID, or keep only one of those rows."
    )
    others = others_among(found, later)
    question = fault(found, rows, found.treatments.column.name, text, others, "had one treatment twice")
    if in_one_period and others:
        question = replace(
            question,
            text=f"{question.text} If each row is a visit, choose that layout. If they are readings, average them.",
            answers=(assume("Average the readings", "average"), *question.answers),
            command_line=f"Say --time, --keep or --assume average. {question.command_line}",
        )
    raise QuestionError(question)


def _differing(group: Ints, values: Ints, among: Bools) -> tuple[Ints, Ints]:
    """The first row of its group, for each row whose value differs from that row's; and those rows."""
    rows = np.flatnonzero(among)
    first = np.zeros(group.max() + 1, np.intp)
    first[group[rows[::-1]]] = rows[::-1]
    later = rows[values[rows] != values[first[group[rows]]]]
    return first[group[later]], later


def _treatment(found: Allocation, row: int) -> str:
    return quoted(found.treatments.levels[found.treatment[row]])
