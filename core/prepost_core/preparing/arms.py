"""Which two levels of the arm column are compared."""

from prepost_core.model.errors import DataError
from prepost_core.model.questions import Question, QuestionError, set_roles
from prepost_core.model.settings import Roles
from prepost_core.model.words import quoted, quoted_list
from prepost_core.preparing.labels import Labels


def choose_arms(arms: Labels, roles: Roles) -> tuple[int, int]:
    name = quoted(arms.column.name)
    if len(arms.levels) < 2:
        found = f"only one, {quoted(arms.levels[0])}" if arms.levels else "none"
        raise DataError(
            f"A comparison needs two arms, and column {name} has {found}. Choose the column that holds the arm."
        )

    def find(label: str) -> int:
        if (code := arms.find(label)) is None:
            raise DataError(f"Column {name} has no arm {quoted(label)}. Its arms are {quoted_list(arms.levels)}.")
        return code

    if not roles.control:
        raise DataError("Choose the control arm.")
    control = find(roles.control)
    others = [level for code, level in enumerate(arms.levels) if code != control]
    if roles.treatment is None and len(others) > 1:
        raise QuestionError(
            Question(
                f"Column {name} has {len(arms.levels):,} arms: {quoted_list(arms.levels)}. "
                f"Which one should be compared with {quoted(arms.levels[control])}?",
                tuple(set_roles(level, treatment=level) for level in others[:6]),
                "Name it with --treatment.",
                offers_merge=True,
            )
        )
    treatment = find(others[0] if roles.treatment is None else roles.treatment)
    if treatment == control:
        raise DataError(
            f"{quoted(arms.levels[control])} is both the control and the treatment. Choose two different arms."
        )
    return control, treatment
