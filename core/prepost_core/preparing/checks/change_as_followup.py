"""A change from baseline that was chosen as a follow-up, so that the baseline would be subtracted twice."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from prepost_core.model.messages.doubts import Doubt, typed
from prepost_core.model.messages.questions import Answer
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.recipes import CHANGES
from prepost_core.preparing.checks.baseline_twice import baseline_columns
from prepost_core.preparing.derived.built_columns import BuiltColumn
from prepost_core.preparing.derived.rebuilding import with_followup_replaced, with_rebuilt
from prepost_core.preparing.values.outcome_values import Measured
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.change_scores import ChangeScore, change_score, named_as_change, names_another_measure
from prepost_core.recognising.samples import ColumnSample, same_size, sampled_rows

_HARM = "Methods that subtract the baseline then subtract it twice, and the follow-up means are changes."
_SIGNS = {"difference": "+", "reduction": "−", "percent": "+ %", "percent-reduction": "− %"}
_SAMPLED_ROWS = 200
_SAME_SIZE = 0.75  # values so like the baseline's in size, and never negative, are measurements whatever their name


def change_doubts(table: Table, measured: Measured) -> Iterator[Doubt]:
    if (baseline := measured.baseline_column) is None or measured.event:
        return
    for column in measured.followup_columns:
        if column is baseline:
            yield from _of_a_long_column(table, column, measured)
        elif not isinstance(column, BuiltColumn) and (found := _change(table, column, baseline)):
            yield _doubt(table, column, baseline, found)


def _change(table: Table, column: Column, baseline: Column) -> ChangeScore | None:
    found = change_score(table, column, baseline)
    if found is None or found.followup:
        return found
    if named_as_change(baseline):  # then "change" is part of the measure's name
        return None
    runs = sampled_rows(len(table.rows), _SAMPLED_ROWS)
    before, after = ColumnSample(baseline, runs), ColumnSample(column, runs)
    looks_measured = same_size(before, after) > _SAME_SIZE and (after.present >= 0).all()
    if looks_measured and not found.kind.startswith("percent"):
        return None
    return found


def _of_a_long_column(table: Table, column: Column, measured: Measured) -> Iterator[Doubt]:
    """At the baseline visit, a change from baseline is zero or blank for everyone."""
    later = measured.followups[~np.isnan(measured.followups)]
    if np.nan_to_num(measured.baseline).any() or not (named_as_change(column) or (later < 0).any()):
        return
    for baseline in baseline_columns(table, column):
        if (found := change_score(table, column, baseline)) and found.followup:
            yield _doubt(table, column, baseline, found)
            return
    yield Doubt(
        f"{quoted(column.name)} seems to be a change from baseline: it is zero or blank for everyone at the baseline "
        "visit. The analysis is then not adjusted for the true baseline. Choose the column of the measured values."
    )


def _doubt(table: Table, column: Column, baseline: Column, found: ChangeScore) -> Doubt:
    name = quoted(column.name)
    if found.followup:
        true = quoted(found.followup)
        text = f"{name} is a change from baseline, not a follow-up value: it was computed from {true}. {_HARM}"
        use = Answer(f"Use {found.followup}", partial(with_followup_replaced, table, column, found.followup))
        return Doubt(f"{text} Use {true} instead.", (use,), evidence=found.followup)
    if names_another_measure(column, baseline):
        return Doubt(
            f"{name} seems to be a change, and in another measure than {quoted(baseline.name)}. It is sound to adjust "
            "for that baseline, but whatever subtracts it, such as the change within an arm, has no meaning."
        )
    text = f"{name} seems to be a change from baseline, not a follow-up value. {_HARM}"
    if isinstance(baseline, BuiltColumn):
        return Doubt(f"{text} Choose the measured values.")
    # Nothing in the file shows which way round the subtraction was, so the user says.
    rule = found.kind.replace(" ", "-")
    pair = [each for each in CHANGES if each.startswith("percent") == rule.startswith("percent")]
    answers = tuple(
        Answer(f"Rebuild: baseline {_SIGNS[each]} change", partial(with_rebuilt, table, change=column.name, rule=each))
        for each in sorted(pair, key=lambda each: each != rule)
    )
    text += f" If so, rebuild the follow-up from it and {quoted(baseline.name)}."
    return Doubt(text, answers, f"--rebuild {typed(column.name)} {rule}")
