"""Everything the user decides. Immutable, so undo, saving and background work need no copies.

Nothing heavy is imported here: the window is built from these before NumPy and pandas load.
"""

import math
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from prepost_core.model import catalogue
from prepost_core.model.catalogue import DEFAULT
from prepost_core.model.errors import SettingsError
from prepost_core.model.filters import Exclusion, Filter
from prepost_core.model.recipes import Join, Recipe

RESAMPLE_RANGE = (100, 1_000_000)
IMPUTATION_RANGE = (2, 10_000)
MAX_SEED = 2**31 - 1
MAX_ARMS = 12
MAX_FOLLOWUPS = 12


@dataclass(frozen=True)
class ReadOptions:
    """Overrides for reading a file. None leaves the choice to detection."""

    sheet: str | None = None
    header_row: int | None = None  # counted from 1, as the spreadsheet shows it; 0 if there is none
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    shape: tuple[str, ...] = ()  # from file_choices.SHAPES
    joins: tuple[Join, ...] = ()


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


@dataclass(frozen=True)
class Outcome:
    """One measure. In a long layout, `value` is its column, and baseline and follow-ups name visits."""

    baseline: str = ""
    followup: str = ""  # the primary one; unused if the average is primary
    value: str | None = None
    label: str = ""
    unit: str = ""
    better: str | None = None  # "lower" or "higher"
    scale: str = "difference"
    margin: float | None = None  # above zero; on the ratio scale a ratio, such as 1.25 or 0.8
    hypothesis: str = "non-inferiority"  # what the margin is for
    delta: float = 0.0  # added to imputed values in the treatment arms; on the ratio scale, to their logs
    visits: tuple[str, ...] = ()  # the follow-ups in time order, if there are several
    average: bool = False  # the primary effect is the average over them
    visit_names: tuple[tuple[str, str], ...] = ()  # a follow-up or the baseline, and what the report calls it

    @property
    def followups(self) -> tuple[str, ...]:
        return self.visits or ((self.followup,) if self.followup else ())

    @property
    def name(self) -> str:
        return self.label.strip() or self.value or _shared_start(self.visits) or self.followup or self.baseline

    def check(self) -> None:
        if len(self.visits) > MAX_FOLLOWUPS:
            raise SettingsError(f"An outcome can have at most {MAX_FOLLOWUPS} follow-ups. Keep the planned ones.")
        if self.average and len(self.visits) < 2:
            raise SettingsError("An average needs two or more follow-ups. List the visits, or choose one.")
        if not math.isfinite(self.delta):
            raise SettingsError("The shift for imputed values (delta) must be a number.")
        check_ids("scale", [self.scale], catalogue.SCALES)
        check_ids("hypothesis", [self.hypothesis], catalogue.HYPOTHESES)
        if self.better is not None:
            check_ids("better direction", [self.better], ("lower", "higher"))
        if self.margin is None:
            return
        if not (math.isfinite(self.margin) and self.margin > 0):
            raise SettingsError("The margin must be above zero. Give its size, without a sign.")
        if self.scale == "ratio" and (self.margin == 1 or not 1 / 3 <= self.margin <= 3):
            raise SettingsError(
                "On the ratio scale the margin is a ratio from 0.34 to 3, other than 1. "
                "Enter 1.1 for 10% higher, or 0.9 for 10% lower."
            )
        if self.better is None and self.hypothesis == "non-inferiority":
            raise SettingsError("A non-inferiority margin needs a direction: is lower or higher better?")


@dataclass(frozen=True)
class Shape:
    """What of a trial's design decides which methods and estimators it can have."""

    followups: int = 1
    clustered: bool = False
    average: bool = False  # the primary effect is the average over the follow-ups


@dataclass(frozen=True)
class Plan:
    """How each outcome is analysed."""

    methods: tuple[str, ...] = (DEFAULT,)
    primary: str = DEFAULT
    population: str = "heterogeneous"
    variance: tuple[str, ...] = (DEFAULT,)
    covariance: tuple[str, ...] = (DEFAULT,)
    level: float = 0.95
    resamples: int = 5000
    seed: int = 1
    missing: str = "complete"
    imputations: int = 200
    sensitivity: bool = False  # compare the ways of handling dropouts, and find the tipping point
    standardised: bool = False
    holm: bool = False
    df: str = "auto"
    fill_baseline: bool = False  # also under complete cases, fill in missing baselines and covariates

    @property
    def imputes(self) -> bool:
        return self.missing in catalogue.IMPUTING

    def check(self) -> None:
        """All but the methods' ids, which methods.selection checks."""
        check_ids("variance estimator", self.variance, [DEFAULT, *catalogue.VARIANCES])
        check_ids("covariance structure", self.covariance, [DEFAULT, *catalogue.COVARIANCES])
        check_ids("population", [self.population], catalogue.POPULATIONS)
        check_ids("way to handle missing values", [self.missing], catalogue.MISSING)
        if not 0.5 <= self.level < 1:
            raise SettingsError("The confidence level must be at least 0.5 and below 1, such as 0.95.")
        _check_range("number of resamples", self.resamples, *RESAMPLE_RANGE)
        _check_range("number of imputations", self.imputations, *IMPUTATION_RANGE)
        _check_range("seed", self.seed, 0, MAX_SEED)
        check_ids("rule for the degrees of freedom", [self.df], catalogue.DEGREES_OF_FREEDOM)


@dataclass(frozen=True)
class ReportOptions:
    title: str = ""
    authors: str = ""
    registration: str = ""
    prespecified: bool | None = None  # was the primary method chosen before seeing the data?
    paper: str = "a4"  # or "letter"
    omitted_sections: tuple[str, ...] = ()


@dataclass(frozen=True)
class Settings:
    reading: ReadOptions = ReadOptions()
    roles: Roles = Roles()
    outcomes: tuple[Outcome, ...] = (Outcome(),)  # the first is the primary outcome
    plan: Plan = Plan()
    report: ReportOptions = ReportOptions()

    def with_roles(self, **changes: Any) -> "Settings":
        return replace(self, roles=replace(self.roles, **changes))

    def with_plan(self, **changes: Any) -> "Settings":
        return replace(self, plan=replace(self.plan, **changes))

    def with_report(self, **changes: Any) -> "Settings":
        return replace(self, report=replace(self.report, **changes))

    def with_outcome(self, index: int, **changes: Any) -> "Settings":
        outcomes = list(self.outcomes)
        outcomes[index] = replace(outcomes[index], **changes)
        return replace(self, outcomes=tuple(outcomes))

    def with_corrections(self, corrections: Iterable[Correction]) -> "Settings":
        by_cell = {(each.row, each.column): each for each in (*self.roles.corrections, *corrections)}
        return self.with_roles(corrections=tuple(by_cell.values()))

    def with_column_name(self, column: str, **changes: Any) -> "Settings":
        named = replace(self.roles.called(column), **changes)
        others = (each for each in self.roles.column_names if each.column != column)
        return self.with_roles(column_names=(*others, *[named] * (named != ColumnName(column))))

    def shape(self, outcome: Outcome) -> Shape:
        return Shape(max(len(outcome.visits), 1), bool(self.roles.cluster), outcome.average)

    def named_columns(self) -> tuple[str, ...]:
        """Every name that may stand for a column of the file. In a long layout, a baseline may name a visit."""
        roles = self.roles
        names = [roles.arm, roles.id, roles.time, *roles.covariates, *roles.factors, roles.subgroup, roles.cluster]
        names += [*roles.table1, *roles.stratified_by]
        names += [*(each.column for each in roles.filters), *(each.column for each in roles.exclusions)]
        for outcome in self.outcomes:
            names += [outcome.baseline, *([outcome.value] if roles.time else outcome.followups)]
        sources = {recipe.name.casefold(): recipe.sources for recipe in roles.recipes}
        return tuple(dict.fromkeys(each for name in names if name for each in sources.get(name.casefold(), (name,))))


def _shared_start(names: tuple[str, ...]) -> str:
    """The measure in "pain_6w" and "pain_3m", or in "qol week 2" and "qol week 12"."""
    start = "".join(alike[0] for alike in takewhile(lambda each: len(set(each)) == 1, zip(*names, strict=False)))
    start = re.sub(r"(?i)((^|[\W_])(w|wk|week|m|month|d|day|v|visit|t|fu|post))?[\W_]*\d*$", "", start, count=1)
    return start if len(names) > 1 and len(start) > 1 else ""


def check_ids(what: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            raise SettingsError(f"“{name}” is not a known {what}. Choose from: {', '.join(known)}.")


def _check_range(what: str, value: int, low: int, high: int) -> None:
    if not low <= value <= high or value != int(value):
        raise SettingsError(f"The {what} must be a whole number from {low:,} to {high:,}.")
