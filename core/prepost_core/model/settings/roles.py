"""What the columns mean, and what the user has answered about them."""

from dataclasses import dataclass

from prepost_core.model.settings.filters import Exclusion, Filter
from prepost_core.model.settings.recipes import Recipe

MAX_ARMS = 12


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
    """How texts that are no plain numbers are read."""

    how: str  # from file_choices.READ_AS, or "scores"
    column: str = ""  # empty for every column that has such texts
    scores: tuple[tuple[str, float | None], ...] = ()  # a word, and its score or None for missing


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
class Roles:
    """What the columns mean, for all outcomes alike. With `time` set, the layout is long."""

    arm: str = ""
    control: str = ""
    treatments: tuple[str, ...] = ()  # in order. With none named, it is the other arm
    id: str | None = None
    time: str | None = None
    covariates: tuple[str, ...] = ()
    factors: tuple[str, ...] = ()
    subgroup: str | None = None
    missing_codes: tuple[str, ...] = ()
    corrections: tuple[Correction, ...] = ()
    arm_merges: tuple[tuple[str, str], ...] = ()  # a label, and the arm that it belongs to
    arm_names: tuple[tuple[str, str], ...] = ()  # an arm, and what the report calls it
    all_arms: bool = False  # with no treatment named, compare every other arm
    cluster: str | None = None  # the column of the groups that were randomized
    clusters_restart: bool | None = None  # do their numbers start again in each arm?
    individual: bool = False  # the user has said that each person was randomized
    filters: tuple[Filter, ...] = ()  # a row must pass them all
    exclusions: tuple[Exclusion, ...] = ()
    one_row_each: bool = False  # in a wide layout, the rows that share an ID are one person's
    assumptions: tuple[str, ...] = ()  # from file_choices.ASSUMPTIONS
    conversions: tuple[Conversion, ...] = ()
    recipes: tuple[Recipe, ...] = ()  # the columns that are built from others

    column_names: tuple[ColumnName, ...] = ()
    real_values: tuple[tuple[str, str], ...] = ()  # a column, and a value in it that only looks like a missing code
    table1: tuple[str, ...] = ()  # described at baseline, besides the covariates and factors
    table1_factors: tuple[str, ...] = ()  # those of them whose numbers are only codes
    stratified_by: tuple[str, ...] = ()  # the randomization's strata. Naming them adjusts for nothing

    def called(self, column: str) -> ColumnName:
        return next((each for each in self.column_names if each.column == column), ColumnName(column))
