"""Whether a table has columns for each treatment or period of the same people: asked, unless the user has said."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.questions import Question, set_reading
from prepost_core.model.messages.words import quoted, quoted_list, spaced
from prepost_core.reading.language.column_names import ARM, CONTROL, id_column, mentions
from prepost_core.reading.shapes.combining import could_be_arm
from prepost_core.reading.shapes.crossover.designs import BY_PERIOD, BY_TREATMENT, Design, Designs
from prepost_core.reading.shapes.crossover.rearranging import added_name, rearranged
from prepost_core.reading.shapes.offers import AS_IS, ShapeQuestion, may_ask, shape_question
from prepost_core.reading.table import Table

_MOST_COLUMNS = 200  # with more, they are not sought unasked
_JUDGED_ROWS = 300
_CROSSED_OVER = 0.5  # of the rows have values in two blocks, though some people leave


def chosen_crossover(table: Table, expected: Sequence[str]) -> Table | None:
    """None if neither shape was chosen, or the table has no such columns."""
    shape = table.source.reading.shape
    if BY_TREATMENT not in shape and BY_PERIOD not in shape:
        return None
    designs = Designs(table, expected, {column for name in expected for column in table.matching(name)})
    design = designs.by_treatment() if BY_TREATMENT in shape else designs.by_period()
    if design is None:
        return None
    if question := _about_the_order(design):
        return replace(table, obstacle=question)
    return rearranged(table, design)


def _about_the_order(design: Design) -> Question | None:
    order = design.order
    if order and order.unread and design.shape == BY_TREATMENT:
        return order.question(set_reading("It is no order", sequence=""), "If it is no order, say --sequence=.")
    if order and order.unread:
        return order.question(None, "")
    if design.shape == BY_PERIOD and not (order or design.own_treatment):
        text = (
            "No column says which treatment each person had in which period. Add one with their order, such as "
            "“Drug-Placebo” and “Placebo-Drug”."
        )
        return ShapeQuestion(text, (set_reading("Keep it as it is", shape=(AS_IS,)),), "Or name it with --sequence.")
    return None


def offered_crossover(table: Table, expected: Sequence[str], like_arms: bool) -> Table | None:
    """With the question as its obstacle. `like_arms`: the columns look like those of a parallel trial's arms."""
    if (
        table.source.reading.shape
        or table.obstacle
        or len(table.columns) > _MOST_COLUMNS
        or not may_ask(table, expected)
    ):
        return None
    head = replace(
        table, columns=tuple(each.head(_JUDGED_ROWS) for each in table.columns), rows=table.rows[:_JUDGED_ROWS]
    )
    designs = Designs(head, expected, set())
    design = designs.by_treatment()
    if not (design and _are_treatments(head, design, like_arms)):
        design = designs.by_period()
        if not (design and _are_periods(design)):
            return None
    if any(column in design.blocks.columns for name in expected for column in head.matching(name)):
        return None  # the user has named them as they stand
    if (design.blocks.filled().sum(axis=1) > 1).mean() < _CROSSED_OVER:
        return None
    return replace(table, obstacle=_question(head, design))


def _are_treatments(table: Table, design: Design, like_arms: bool) -> bool:
    """And not the measures of a parallel trial, which has a column for the arm."""
    blocks, order = design.blocks, design.order
    if design.order_is_read:
        return True
    outside = [each for each in table.columns if each not in blocks.columns and not (order and each is order.column)]
    if not id_column(table) or any(mentions(ARM, each.name) and could_be_arm(each) for each in outside):
        return False
    if like_arms:
        return True
    if any(mentions(CONTROL, text) for each in outside if could_be_arm(each) for text in each.distinct[0]):
        return False
    return design.names_a_control and (not blocks.is_bare or len(blocks.labels) == 2)


def _are_periods(design: Design) -> bool:
    """And not the visits of a parallel trial, whose arm would pass for the first treatment."""
    if not (order := design.order):
        return bool(design.own_treatment)
    names_a_control = any(mentions(CONTROL, name) for name in order.treatments)
    return order.spells_orders or (order.is_named and (design.names_periods or names_a_control))


def _question(table: Table, design: Design) -> Question:
    by_treatment, order = design.shape == BY_TREATMENT, design.order
    kind = "treatment" if by_treatment else "period"
    text = spaced(
        f"There seem to be columns for each {kind}: {quoted_list(design.blocks.labels)}.",
        f"{quoted(order.column.name)} seems to give their order." if order else "",
        "Is each row one person, who had every treatment?",
    )
    choices = {design.shape: "Yes, each person had every treatment"}
    if by_treatment and not design.order_is_read:
        choices["arm-columns"] = "No, each arm holds different people"
    result = rearranged(table, replace(design, order=None) if order and order.unread else design)
    question = shape_question(text, choices | {AS_IS: "No, keep it as it is"}, result)
    ids, treatment = map(typed, result.names[:2])
    flags = f"--within-person --id {ids} --arm {treatment}"
    if order or design.own_treatment:
        flags += f" --period {typed(added_name(table, 'period'))}"
    return replace(question, command_line=f"{question.command_line} With the first, add {flags}.")
