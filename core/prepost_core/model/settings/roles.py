"""What the columns mean, and what the user has answered about them."""

import contextlib
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.settings.catalogue import COMPARED, check_ids
from prepost_core.model.settings.file_choices import ASSUMPTIONS, READ_AS
from prepost_core.model.settings.filters import (
    FILTER_OPTIONS,
    PROTOCOL_OPTIONS,
    Exclusion,
    Filter,
    exclusions_from,
    filters_from,
    protocol_filters_from,
)
from prepost_core.model.settings.options import (
    BUILT,
    COLUMNS,
    COMPARISONS,
    PEOPLE,
    QUESTIONS,
    READING,
    REPORT,
    Form,
    Option,
    made_from,
    option,
    rows_option,
)
from prepost_core.model.settings.recipes import CHANGES, Recipe, recipes_from

MAX_ARMS = 12
EACH_WITH_CONTROL: dict[str, Any] = {"compare": "control", "pools": (), "contrasts": ()}  # the default comparisons


@dataclass(frozen=True)
class Correction:
    """The user's decision on one cell. It applies only while the cell still holds `original`."""

    row: int  # as the spreadsheet numbers it
    column: str
    original: str
    value: str | None  # None treats the cell as missing
    cause: str = ""  # of a button's: "code", or "unreadable", which lapses once the cell can be read


@dataclass(frozen=True)
class Conversion:
    """How a column's cells are read, where they are not plain numbers or labels."""

    how: str  # from file_choices.CONVERSIONS
    column: str = ""  # empty for every column that has such texts
    scores: tuple[tuple[str, float | None], ...] = ()  # a word, and its score or None for missing
    codes: tuple[str, ...] = ()  # the values that mean missing
    unit: str = ""  # to convert to
    factors: tuple[tuple[str, float | None], ...] = ()  # another unit, and what it is multiplied by; None for missing


@dataclass(frozen=True)
class ColumnName:
    """What the report calls a covariate or factor, and its levels."""

    column: str
    name: str = ""
    unit: str = ""
    levels: tuple[tuple[str, str], ...] = ()  # a level, and its name

    @property
    def shown(self) -> str:
        return self.name.strip() or self.column


@dataclass(frozen=True)
class Pool:
    """Arms that stand together on one side of a contrast."""

    name: str
    arms: tuple[str, ...]  # as the file spells them


def _pools(given: Iterable[Sequence[str]]) -> tuple[Pool, ...]:
    return tuple(Pool(name, tuple(arms)) for name, *arms in given)


def _contrasts(given: Iterable[Sequence[str]]) -> tuple[tuple[str, str], ...]:
    if any(len(sides) != 2 for sides in given):
        raise SettingsError("A contrast has two sides. Name an arm or a pool for each.")
    return tuple((left, right) for left, right in given)


def _column_names(
    names: Iterable[Sequence[str]], units: Iterable[Sequence[str]], levels: Iterable[Sequence[str]]
) -> tuple[ColumnName, ...]:
    """Each starts with a column: then its name, its unit, or one of its levels and that level's name."""
    roles = Roles()
    for column, name in names:
        roles = roles.with_column_name(column, name=name)
    for column, unit in units:
        roles = roles.with_column_name(column, unit=unit)
    for column, level, name in levels:
        roles = roles.with_column_name(column, levels=(*roles.called(column).levels, (level, name)))
    return roles.column_names


def _real_values(given: Iterable[Sequence[str]]) -> tuple[tuple[str, str], ...]:
    return tuple((column, value) for column, *values in given for value in values)


def _conversions(
    read_as: Iterable[Sequence[str]],
    scales: Iterable[Sequence[str]],
    codes: Iterable[Sequence[str]],
    units: Iterable[Sequence[str]],
) -> tuple[Conversion, ...]:
    """From a way and its columns, if not all; lists such as Mild=1 Severe=2; a code and its columns; and units."""
    conversions = []
    for how, *columns in read_as:
        check_ids("way to read a value", [how], READ_AS)
        conversions += [Conversion(how, column) for column in columns or [""]]
    conversions += [Conversion("scores", scores=tuple(map(_scored_word, scale))) for scale in scales]
    for code, *columns in codes:
        if not columns:
            raise SettingsError(f"Name the columns in which “{code}” means missing, or say --missing-code for all.")
        conversions += [Conversion("missing", column, codes=(code,)) for column in columns]
    return (*conversions, *map(_unit_conversion, units))


def _unit_conversion(given: Sequence[str]) -> Conversion:
    """From a column, the unit that is wanted, and such as mmol/L=18.02."""
    wrong = SettingsError(
        "--convert takes a column, a unit and any positive factors, as in glucose mg/dL mmol/L=18.02."
    )
    try:
        column, unit, *others = given
        factors = tuple(map(_scored_word, others))
    except (ValueError, SettingsError):
        raise wrong from None
    if any(factor is not None and factor <= 0 for _, factor in factors):
        raise wrong
    return Conversion("convert", column, unit=unit, factors=factors)


def _scored_word(given: str) -> tuple[str, float | None]:
    word, _, score = given.rpartition("=")
    if word and not score:
        return word, None
    with contextlib.suppress(ValueError):
        if word and math.isfinite(float(score)):
            return word, float(score)
    raise SettingsError(f"“{word or score}” needs a number as its score, as in Mild=1.")


_TABLE1 = Option("table1", REPORT, "further columns to describe at baseline", Form.SERIES, "COL ...", default=())
_TABLE1_FACTOR = replace(_TABLE1, name="table1_factor", help="the same, for numbers that are codes")


@dataclass(frozen=True)
class Roles:
    """What the columns mean, for all outcomes alike. With `time` set, the layout is long."""

    arm: str = option("", COLUMNS, "the column that holds each person's arm", words="COL")
    control: str = option("", COLUMNS, "the control arm", words="LEVEL")
    # In order. With none named, it is the other arm.
    treatments: tuple[str, ...] = option(
        (), COLUMNS, "with more than two arms, the one to compare", name="treatment", words="LEVEL"
    )
    id: str | None = option(None, COLUMNS, "long layout: the column that identifies the person", words="COL")
    time: str | None = option(None, COLUMNS, "long layout: the column that names the visit", words="COL")
    covariates: tuple[str, ...] = option((), COLUMNS, "adjust for a number", name="covariate", words="COL")
    factors: tuple[str, ...] = option((), COLUMNS, "adjust for a category", name="factor", words="COL")
    subgroup: str | None = option(None, COLUMNS, "an exploratory analysis by this category", words="COL")
    missing_codes: tuple[str, ...] = option(
        (), READING, "a value that means missing", name="missing_code", words="VALUE"
    )
    corrections: tuple[Correction, ...] = ()
    arm_merges: tuple[tuple[str, str], ...] = ()  # a label, and the arm that it belongs to
    arm_names: tuple[tuple[str, str], ...] = option(
        (), COLUMNS, "what the report calls an arm", name="arm_name", words="LEVEL NAME", in_python=False
    )
    all_arms: bool = option(False, COLUMNS, "compare every other arm, or each treatment named")
    compare: str = option("control", COMPARISONS, "each arm with the control, or every pair", choices=COMPARED)
    pools: tuple[Pool, ...] = option(
        (),
        COMPARISONS,
        "their plain average, for a contrast; may be repeated",
        _pools,
        name="pool",
        words="NAME ARM ARM ...",
    )
    contrasts: tuple[tuple[str, str], ...] = option(
        (),
        COMPARISONS,
        "one arm or pool minus another; may be repeated",
        _contrasts,
        name="contrast",
        words="LEFT RIGHT",
    )
    cluster: str | None = option(
        None, COLUMNS, "the clinics or groups in which people were randomized or treated", words="COL"
    )
    clusters_restart: bool | None = option(None, COLUMNS, "do their numbers start again in each arm?")
    treated_in_groups: bool = option(False, COLUMNS, "people were randomized singly, then treated in the clusters")
    individual: bool = option(False, COLUMNS, "people were randomized and treated singly: look for no cluster")
    within_person: bool = option(False, COLUMNS, "a crossover or paired trial: each --id had every treatment")
    period: str | None = option(None, COLUMNS, "with --within-person: the column that names the period", words="COL")
    sequence: str | None = option(None, COLUMNS, "with --within-person: each person's order of treatments", words="COL")
    # A row must pass them all.
    filters: tuple[Filter, ...] = made_from(filters_from, *FILTER_OPTIONS)
    exclusions: tuple[Exclusion, ...] = option(
        (), PEOPLE, "the report gives only the reason", exclusions_from, name="exclude_person", words="ID REASON"
    )
    # These take whole people, and only from a per-protocol analysis that stands beside the primary one.
    protocol_filters: tuple[Filter, ...] = made_from(protocol_filters_from, *PROTOCOL_OPTIONS)
    protocol_exclusions: tuple[Exclusion, ...] = option(
        (),
        PEOPLE,
        "add one that leaves out this person",
        exclusions_from,
        name="off_protocol_person",
        words="ID REASON",
    )
    one_row_each: bool = option(False, PEOPLE, "wide layout: rows that share an ID are one person")
    assumptions: tuple[str, ...] = option(
        (), QUESTIONS, "of its rows", name="assume", words="WHAT", choices=ASSUMPTIONS
    )
    conversions: tuple[Conversion, ...] = made_from(
        _conversions,
        rows_option("read_as", QUESTIONS, "HOW COL ...", f"from: {', '.join(READ_AS)}"),
        rows_option("scores", QUESTIONS, "WORD=N ...", "the scores of answers in words"),
        rows_option("missing_code_in", QUESTIONS, "VALUE COL ...", "it means missing, in these columns only"),
        rows_option("convert", QUESTIONS, "COL UNIT ...", "mixed units to the first; give others as mmol/L=18.02"),
    )
    # The columns that are built from others.
    recipes: tuple[Recipe, ...] = made_from(
        recipes_from,
        rows_option("sum", BUILT, "NAME COL COL ...", "a new column, the sum of these"),
        rows_option("mean", BUILT, "NAME COL COL ...", "a new column, their mean"),
        Option("min_items", BUILT, "with this many, missing items take their mean (default: all)", words="N", kind=int),
        rows_option("rebuild", BUILT, "COL KIND", f"this follow-up is a: {', '.join(CHANGES)}"),
    )
    column_names: tuple[ColumnName, ...] = made_from(
        _column_names,
        rows_option(
            "column_name",
            COLUMNS,
            "COL NAME",
            "what the report calls a covariate, a factor or the clusters",
            in_python=False,
        ),
        rows_option("column_unit", COLUMNS, "COL UNIT", "such as years", in_python=False),
        rows_option("level_name", COLUMNS, "COL LEVEL NAME", "what it calls a factor's level", in_python=False),
    )
    real_values: tuple[tuple[str, str], ...] = option(
        (), COLUMNS, "it only looks like a missing code", _real_values, name="real_value", words="COL VALUE"
    )
    # Described at baseline, besides the covariates and factors; and those of them whose numbers are only codes.
    table1: tuple[str, ...] = made_from(lambda numbers, codes: (*numbers, *codes), _TABLE1, _TABLE1_FACTOR)
    table1_factors: tuple[str, ...] = made_from(lambda numbers, codes: codes, _TABLE1, _TABLE1_FACTOR)
    stratified_by: tuple[str, ...] = option((), COLUMNS, "of the randomization; adjusts for nothing", words="COL")

    @property
    def takes_several_arms(self) -> bool:
        return self.all_arms or self.compare != "control" or bool(self.contrasts or self.pools)

    @property
    def has_several_rows(self) -> bool:
        """Whether the rows that share an ID are one person's."""
        return bool(self.time or self.one_row_each or self.within_person)

    @property
    def arm_word(self) -> str:
        return "treatment" if self.within_person else "arm"

    @property
    def has_per_protocol(self) -> bool:
        return bool(self.protocol_filters or self.protocol_exclusions)

    @property
    def every_filter(self) -> tuple[Filter, ...]:
        return (*self.filters, *self.protocol_filters)

    @property
    def every_exclusion(self) -> tuple[Exclusion, ...]:
        return (*self.exclusions, *self.protocol_exclusions)

    def without(self, choice: Filter | Exclusion) -> "Roles":
        lists = "filters", "exclusions", "protocol_filters", "protocol_exclusions"
        others: dict[str, Any] = {name: tuple(each for each in getattr(self, name) if each != choice) for name in lists}
        return replace(self, **others)

    def called(self, column: str) -> ColumnName:
        return next((each for each in self.column_names if each.column == column), ColumnName(column))

    def with_column_name(self, column: str, **changes: Any) -> "Roles":
        names = [each for each in self.column_names if each.column != column]
        named = replace(self.called(column), **changes)
        if named != ColumnName(column):
            names.append(named)
        return replace(self, column_names=tuple(names))
