"""Which levels of the arm column are compared."""

import math

from prepost_core.cells.labels import Labels
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.questions import Question, QuestionError, set_roles
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.settings.roles import MAX_ARMS, Roles
from prepost_core.reading.language.notation import typed_number


def in_order(arms: Labels) -> list[int]:
    """By the codes behind the labels, if the file has any. The levels already stand with 5 mg before 10 mg."""
    coded = {arms.find(code): number for code in arms.column.value_labels if (number := typed_number(code)) is not None}
    return sorted(range(len(arms.levels)), key=lambda level: coded.get(level, math.inf))


def choose_arms(arms: Labels, roles: Roles) -> tuple[int, ...]:
    """The control, then the treatments."""
    name, arm = quoted(arms.column.name), roles.arm_word
    among = " among the rows that the filters keep" if roles.filters else ""
    if len(arms.levels) < 2:
        found = f"only one, {quoted(arms.levels[0])}" if arms.levels else "none"
        raise DataError(
            f"A comparison needs two {arm}s, and column {name} has {found}{among}. "
            f"Choose the column that holds the {arm}."
        )

    def find(label: str) -> int:
        if (code := arms.find(label)) is None:
            raise DataError(
                f"Column {name} has no {arm} {quoted(label)}{among}. Its {arm}s are {quoted_list(arms.levels)}."
            )
        return code

    if not roles.control:
        raise DataError(f"Choose the control {arm}.")
    control = find(roles.control)
    treatments = list(dict.fromkeys(map(find, roles.treatments))) or [c for c in in_order(arms) if c != control]
    if control in treatments:
        raise DataError(f"{quoted(arms.levels[control])} is both the control and a treatment. Choose different {arm}s.")
    if len(treatments) >= MAX_ARMS:
        raise QuestionError(
            Question(
                f"Column {name} would give {len(treatments) + 1:,} {arm}s, and one analysis holds at most {MAX_ARMS}: "
                f"{quoted_list(arms.levels)}. Check that it is the {arm} column, or choose the {arm}s to compare.",
                command_line="Name each with --treatment, and add --all-arms if there are several.",
                offers_merge=True,
            )
        )
    if len(treatments) > 1 and not (roles.takes_several_arms or roles.treatments):
        only = (set_roles(f"Only {arms.levels[code]}", treatments=(arms.levels[code],)) for code in treatments[:5])
        raise QuestionError(
            Question(
                f"Column {name} has {len(arms.levels):,} {arm}s: {quoted_list(arms.levels)}. "
                f"Which should be compared with {quoted(arms.levels[control])}?",
                (set_roles("All of them", all_arms=True), *only),
                "Compare them all with --all-arms, or name one with --treatment.",
                offers_merge=True,
            )
        )
    return control, *treatments
