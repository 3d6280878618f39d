"""One outcome of a two-arm trial as validated arrays, one entry per person."""

from dataclasses import dataclass

from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.notes import Note


@dataclass(frozen=True, eq=False)
class Covariate:
    name: str
    values: Floats  # NaN where missing


@dataclass(frozen=True, eq=False)
class Factor:
    name: str
    levels: tuple[str, ...]  # each occurs at least once
    codes: Ints  # index into levels, -1 where missing


@dataclass(frozen=True, eq=False)
class LeftOut:
    """People in the file who belong to neither arm."""

    reason: str  # such as "no arm recorded" or "in another arm (Diet)"
    rows: Ints  # one per person


@dataclass(frozen=True, eq=False)
class Trial:
    """Everyone in the two arms, with or without values. Each arm has at least one follow-up value."""

    arms: tuple[str, str]  # the labels of control and treatment
    treated: Bools
    baseline: Floats  # finite, or NaN where missing; never logged, and above zero on the ratio scale
    followup: Floats
    rows: Ints  # as the spreadsheet numbers them; in a long layout, the person's first row
    covariates: tuple[Covariate, ...] = ()
    factors: tuple[Factor, ...] = ()
    subgroup: Factor | None = None
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[Note, ...] = ()  # what was assumed or decided on the way from the file
