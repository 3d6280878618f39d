"""What is asked and said about a measure that is in several units."""

import math
from dataclasses import dataclass, replace

import numpy as np

from prepost_core.cells.column_answers import answer_for
from prepost_core.cells.units.unit_names import Linear, certain_conversion, same_unit
from prepost_core.cells.units.unit_values import ByUnit, lie_apart
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import NO_UNIT, Answer, Factors, Preview, Question, Scores
from prepost_core.model.messages.words import count, listed, quoted, quoted_list, verb
from prepost_core.model.settings.roles import Conversion
from prepost_core.reading.table import Column

UNIT_WAYS = ("convert", "one-unit")
_MOST_TARGETS = 4


@dataclass(frozen=True)
class Mixture:
    columns: list[Column]
    unit_columns: list[Column]
    without_unit: list[Column]  # the measure's other columns
    values: ByUnit

    @property
    def units(self) -> list[str]:
        return [unit for unit in self.values if unit != NO_UNIT]

    @property
    def names(self) -> str:
        return quoted_list((column.name for column in self.columns), 4)

    def share(self, unit: str) -> str:
        cells = count(len(self.values[unit]), "value")
        return f"{cells} with no unit" if unit == NO_UNIT else f"{cells} in {quoted(unit, 30)}"

    @property
    def finding(self) -> str:
        source = quoted_list((column.name for column in self.unit_columns), 4)
        has = verb(len(self.columns), "has", "have")
        return f"According to {source}, {self.names} {has} {listed(map(self.share, self.values))}."

    def conversions(self, answer: Conversion) -> dict[str, Linear | None]:
        """For the units that the answer settles. None makes a unit's values missing."""
        found: dict[str, Linear | None] = {}
        for unit in self.values:
            if given := [factor for other, factor in answer.factors if same_unit(unit, other)]:
                found[unit] = None if given[0] is None else Linear(given[0])
            elif certain := certain_conversion(unit, answer.unit):
                found[unit] = certain
            elif unit == NO_UNIT and len(self.units) < 2:
                found[unit] = certain_conversion(self.units[0], answer.unit)
        return found

    def _answer(self, label: str, conversion: Conversion) -> Answer:
        return answer_for(label, self.columns, conversion, UNIT_WAYS)

    def question(self, begun: Conversion | None = None) -> Question:
        """Buttons where the conversion is certain, and otherwise a form. `begun` has chosen the unit."""
        target = begun.unit if begun else self.units[0]
        unknown = tuple(unit for unit in self.values if not certain_conversion(unit, target))
        as_they_are = self._answer("They are in one unit already", Conversion("one-unit"))
        flag = f"--convert {typed(self.columns[0].name)} {typed(target)}"
        otherwise = f"If they are in one unit already, say --read-as one-unit {typed(self.columns[0].name)}."
        text = f"{self.finding} They must be in one unit."
        targets = self.units[:_MOST_TARGETS]
        if not unknown:
            answers = (self._answer(f"Convert to {unit}", Conversion("convert", unit=unit)) for unit in targets)
            return Question(
                f"{text} Which should it be?",
                (*answers, as_they_are),
                f"Name it as in {flag}. {otherwise}",
                preview=self._preview(target),
            )

        def answer(factors: Scores) -> Answer:
            return self._answer(f"Convert to {target}", Conversion("convert", unit=target, factors=factors))

        if set(unknown) != {NO_UNIT}:
            text += " The factor depends on what was measured, so please give it."
        if NO_UNIT in unknown:
            text += " Fill in the blank units, or give their factor. With none, those values are missing."
        others = (unit for unit in targets if not same_unit(unit, target))
        wanted = " ".join(typed(f"{unit}=N") for unit in unknown)
        return Question(
            text,
            (*(self._answer(f"Use {unit} instead", Conversion("convert", unit=unit)) for unit in others), as_they_are),
            f"Say {flag} {wanted}, where N multiplies those values. {otherwise}",
            factors=Factors(target, unknown, answer),
        )

    def _preview(self, target: str) -> Preview:
        rows = [("Unit", "Middle value", f"In {target}")]
        for unit, values in self.values.items():
            factor, offset = certain_conversion(unit, target) or Linear(1.0)
            middle = float(np.median(values))
            rows.append((unit, f"{middle:.4g}", f"{factor * middle + offset:.4g}"))
        return tuple(rows)

    def doubt(self) -> tuple[Note, Question]:
        """For values that are of one size in spite of their units."""
        text = f"{self.finding} The values are of one size, so they were analysed as they stand. Check their units."
        asked = self.question()
        return FlaggedNote(text, "warning", f"(On the command line: {asked.command_line})"), replace(asked, text=text)

    def doubt_of_factors(self, answer: Conversion, conversions: dict[str, Linear | None]) -> Question | None:
        """A factor may be upside down, or have been given for another substance."""
        linear = {unit: each for unit, each in conversions.items() if each and unit != NO_UNIT}
        converted = {unit: each.factor * self.values[unit] + each.offset for unit, each in linear.items()}
        if not (answer.factors and converted and lie_apart(converted)):
            return None
        text = f"After conversion, the values of {self.names} still differ in size by their unit. Check the factor."
        return replace(self.question(answer), text=text)


def conversion_note(mixture: Mixture, target: str, conversions: dict[str, Linear | None]) -> Note:
    steps = [_step(mixture.share(unit), each) for unit, each in conversions.items() if not same_unit(unit, target)]
    text = f"{mixture.names} {verb(len(mixture.columns), 'was', 'were')} analysed in {quoted(target, 30)}"
    text += f", with {listed(steps)}." if steps else "."
    if mixture.without_unit:
        left = quoted_list((column.name for column in mixture.without_unit), 4)
        return Note(f"{text} No column gives the unit of {left}: check that it is the same.", "warning")
    return Note(text, "data")


def _step(share: str, conversion: Linear | None) -> str:
    if conversion is None:
        return f"{share} counted as missing"
    formula = f"× {conversion.factor:.6g}"
    if not math.isclose(conversion.offset, 0, abs_tol=1e-9):
        formula += f" {'+' if conversion.offset > 0 else '−'} {abs(conversion.offset):.6g}"
    return f"{share} converted ({formula})"
