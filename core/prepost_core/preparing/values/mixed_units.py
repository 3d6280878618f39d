"""A measure whose unit column shows two units -> one unit, or the question which it should be."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from prepost_core.cells.column_answers import chosen_for
from prepost_core.cells.labels import read_labels
from prepost_core.cells.numbers import read_numbers
from prepost_core.cells.review import Review
from prepost_core.cells.same_measure import same_measure
from prepost_core.cells.units.unit_columns import UnitColumn, UnitColumns
from prepost_core.cells.units.unit_names import Linear, certain_conversion, same_unit, unit_of
from prepost_core.cells.units.unit_question import UNIT_WAYS, Mixture, conversion_note
from prepost_core.cells.units.unit_values import ByUnit, lie_apart, look_converted
from prepost_core.model.arrays import Bools, Floats
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import NO_UNIT, QuestionError
from prepost_core.model.messages.words import quoted, quoted_list
from prepost_core.model.settings.recipes import CHANGES
from prepost_core.model.settings.roles import Conversion
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.change_scores import named_as_change

_MOST_SPELLINGS = 20
_PERCENT = re.compile("pchg|percent|pct|%", re.IGNORECASE)

RowsByUnit = dict[str, Bools]


class MixedUnitsError(QuestionError):
    """The values cannot be analysed until they are in one unit."""


@dataclass(frozen=True)
class Rescaling:
    """Of one measure. A unit with no conversion makes its values missing."""

    rows: dict[Column, RowsByUnit] = field(default_factory=dict)
    conversions: dict[str, Linear | None] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    changes: tuple[Column, ...] = ()  # a rise of 9 °F is one of 5 °C, so these take no offset

    def parts(self, column: Column, rows: Bools) -> list[Bools]:
        """The rows of each unit. A value is far from the others only within its unit."""
        return [rows & each for each in self.rows[column].values()] if column in self.rows else [rows]

    def applied(self, column: Column, values: Floats) -> Floats:
        values = values.copy()
        for unit, rows in self.rows.get(column, {}).items():
            factor, offset = self.conversions.get(unit, Linear(1.0)) or (np.nan, 0.0)
            values[rows] = factor * values[rows] + (0.0 if column in self.changes else offset)
        return values


class Units:
    def __init__(self, table: Table, settings: Settings, review: Review) -> None:
        self._table, self._settings, self._review = table, settings, review
        self._unit_columns = UnitColumns(table)
        self._decided: dict[tuple[tuple[Column, ...], bytes], Rescaling] = {}

    def rescaling(self, column: Column, rows: Bools) -> Rescaling:
        if self._is_percent_change(column):
            return Rescaling()
        columns = dict.fromkeys(same_measure(self._table, column, self._settings))
        measure = [each for each in columns if not self._is_percent_change(each)]
        key = tuple(measure), np.packbits(rows).tobytes()
        if key not in self._decided:
            self._decided[key] = self._decide(measure, rows)
        return self._decided[key]

    def _decide(self, measure: list[Column], rows: Bools) -> Rescaling:
        answer = next((each for column in measure for each in chosen_for(column, self._settings, UNIT_WAYS)), None)
        sources = self._unit_columns.of(measure)
        rows_of = self._rows_by_unit(sources, rows)
        if not answer and len({unit for each in rows_of.values() for unit in each} - {NO_UNIT}) < 2:
            return Rescaling()
        values = self._values_by_unit(rows_of, rows)
        if self._has_converted_baseline(measure, sources, values):
            del rows_of[measure[0]], values[measure[0]]
        mixture = Mixture(
            columns=list(rows_of),
            unit_columns=list(dict.fromkeys(sources[column].column for column in rows_of)),
            without_unit=[column for column in measure if column not in sources],
            values=_pooled(list(values.values())),
        )
        is_ours = self._is_only_outcome(measure) or any(each.named_for_it for each in sources.values())
        rescaling = self._answered(mixture, rows_of, answer) or self._unanswered(mixture, is_ours)
        if rescaling.notes:
            self._review.evidence |= {column.name for column in mixture.unit_columns}
        if answer and answer.unit and not rescaling.notes:
            text = f"{quoted(answer.column)} was not converted to {quoted(answer.unit)}."
            return Rescaling(notes=(Note(f"{text} No column gives it a unit that can be.", "warning"),))
        return rescaling

    def _rebuilt_as(self, column: Column) -> str:
        """The kind of change that the user said it is, if any."""
        recipes = (each for each in self._settings.roles.recipes if each.rule in CHANGES)
        return next((each.rule for each in recipes if column in self._table.matching(each.sources[1])), "")

    def _is_percent_change(self, column: Column) -> bool:
        """It is the same in every unit."""
        named = _PERCENT.search(column.name) is not None and named_as_change(column)
        return named or "percent" in self._rebuilt_as(column)

    def _rows_by_unit(self, sources: dict[Column, UnitColumn], rows: Bools) -> dict[Column, RowsByUnit]:
        """Each unit goes by the first of its spellings. Empty if the cells are no units, but wards for instance."""
        labels = {each.column: read_labels(self._table, each.column, self._settings) for each in sources.values()}
        used = {column: np.unique(each.codes[rows]).tolist() for column, each in labels.items()}
        spellings = list(dict.fromkeys(labels[c].levels[code] for c in labels for code in used[c] if code >= 0))
        if len(spellings) > _MOST_SPELLINGS or not _are_units(spellings):
            return {}
        usual = {each: next(first for first in spellings if same_unit(each, first)) for each in spellings}
        rows_of: dict[Column, RowsByUnit] = {column: {} for column in labels}
        for column, each in labels.items():
            for code in used[column]:
                unit = usual[each.levels[code]] if code >= 0 else NO_UNIT
                rows_of[column][unit] = rows_of[column].get(unit, False) | (each.codes == code)
        return {column: rows_of[each.column] for column, each in sources.items()}

    def _values_by_unit(self, rows_of: dict[Column, RowsByUnit], rows: Bools) -> dict[Column, ByUnit]:
        found = {}
        for column, by_unit in rows_of.items():
            values = read_numbers(self._table, column, self._settings, rows).values
            found[column] = {unit: values[rows & each & ~np.isnan(values)] for unit, each in by_unit.items()}
        return found

    def _has_converted_baseline(
        self, measure: list[Column], sources: dict[Column, UnitColumn], values: dict[Column, ByUnit]
    ) -> bool:
        """A long file's unit is that of its value column. A baseline in its own column need not follow it."""
        first = measure[0]
        is_own_column = self._settings.roles.time and any(
            first in self._table.matching(outcome.baseline or "") for outcome in self._settings.outcomes
        )
        if not (is_own_column and first in values) or sources[first].named_for_it:
            return False
        return look_converted(_pooled([values[first]]))

    def _is_only_outcome(self, measure: list[Column]) -> bool:
        outcome, *others = self._settings.outcomes
        names = [outcome.value or ""] if self._settings.roles.time else outcome.followups
        return not others and any(column in measure for name in names for column in self._table.matching(name))

    def _answered(
        self, mixture: Mixture, rows_of: dict[Column, RowsByUnit], answer: Conversion | None
    ) -> Rescaling | None:
        """None if there is no answer, or it was given for other units."""
        if answer is None or not mixture.units:
            return None
        if answer.how == "one-unit":
            if len(mixture.units) < 2:
                return None
            return Rescaling(notes=(Note(f"{mixture.finding} They were confirmed to be in one unit.", "data"),))
        conversions = mixture.conversions(answer)
        if conversions.keys() < mixture.values.keys():
            if len(mixture.units) < 2:
                return None
            fits = any(certain_conversion(unit, answer.unit) for unit in mixture.units)
            raise MixedUnitsError(mixture.question(answer if fits else None))
        notes = [conversion_note(mixture, answer.unit, conversions)]
        if question := mixture.doubt_of_factors(answer, conversions):
            self._review.suggest(question)
            notes.append(Note(question.text, "warning"))
        changes = tuple(column for column in rows_of if named_as_change(column) or self._rebuilt_as(column))
        if changes and any(each and each.offset for each in conversions.values()):
            notes.append(
                Note(f"In {quoted_list(each.name for each in changes)}, a change, only the factor applies.", "data")
            )
        return Rescaling(rows_of, conversions, tuple(notes), changes)

    def _unanswered(self, mixture: Mixture, is_ours: bool) -> Rescaling:
        """A unit column that may be another measure's counts only if the values bear it out."""
        if len(mixture.units) < 2:
            return Rescaling()
        if not look_converted(mixture.values):
            if is_ours or lie_apart(mixture.values):
                raise MixedUnitsError(mixture.question())
        elif is_ours and all(map(unit_of, mixture.units)):
            note, question = mixture.doubt()
            self._review.suggest(question)
            return Rescaling(notes=(note,))
        return Rescaling()


def _are_units(spellings: Sequence[str]) -> bool:
    """Wards called C, F and G are not."""
    known = [each for each in spellings if unit_of(each)]
    return len(known) == len(spellings) or any(len(each) > 1 or not each.isalpha() for each in known)


def _pooled(columns: Sequence[ByUnit]) -> ByUnit:
    """The commonest unit first. One with no value is left out."""
    units = dict.fromkeys(unit for each in columns for unit in each)
    pooled = {unit: np.concatenate([each[unit] for each in columns if unit in each]) for unit in units}
    return {unit: pooled[unit] for unit in sorted(units, key=lambda unit: -len(pooled[unit])) if len(pooled[unit])}
