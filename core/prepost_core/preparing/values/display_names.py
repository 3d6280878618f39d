"""Gives covariates, factors, levels and clusters the names that the user chose, once, for all that follows."""

from collections.abc import Sequence
from dataclasses import replace

from prepost_core.cells.labels import label_key
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import quoted
from prepost_core.model.settings.roles import ColumnName, Roles
from prepost_core.model.trial import Covariate, Factor, Trial
from prepost_core.preparing.people.cohort import require_distinct
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.table import Table


def called(table: Table, roles: Roles, column: str) -> ColumnName:
    """Like Roles.called, but the user may have spelled the column in any way that finds it."""
    found = table.matching(column)
    given = next((each for each in roles.column_names if found and table.matching(each.column) == found), None)
    return replace(given, column=column) if given else ColumnName(column)


def named_covariate(covariate: Covariate, table: Table, roles: Roles) -> Covariate:
    given = called(table, roles, covariate.name)
    return replace(covariate, name=given.shown, unit=given.unit)


def named_factor(factor: Factor, table: Table, roles: Roles) -> Factor:
    given = called(table, roles, factor.name)
    labels = next((column.value_labels for column in table.matching(factor.name)), {})
    names = {label_key(labels.get(level, level)): name for level, name in given.levels if name}
    levels = tuple(names.get(label_key(level), level) for level in factor.levels)
    require_distinct(levels, f"levels of {quoted(factor.name)}")
    return replace(factor, name=given.shown, levels=levels)


def with_display_names(trial: Trial, table: Table, roles: Roles) -> Trial:
    if not roles.column_names:
        return trial
    used: list[Covariate | Factor | None] = [*trial.covariates, *trial.factors, trial.subgroup]
    columns = dict.fromkeys(each.name for each in used if each)
    require_distinct([called(table, roles, column).shown for column in columns], "columns")
    strays = [each.column for each in roles.column_names if not table.matching(each.column)]
    notes = [
        Note(f"A name was given for {quoted(column)}, but the file has no such column.", "warning") for column in strays
    ]
    for factor in filter(None, (*trial.factors, trial.subgroup)):
        named = set(named_factor(factor, table, roles).levels)
        notes += [
            Note(f"A name was given for level {quoted(level)} of {quoted(factor.name)}, which nobody has.", "data")
            for level, name in called(table, roles, factor.name).levels
            if name and name not in named
        ]
    return replace(
        trial,
        notes=(*trial.notes, *dict.fromkeys(notes)),
        covariates=tuple(named_covariate(each, table, roles) for each in trial.covariates),
        factors=tuple(named_factor(each, table, roles) for each in trial.factors),
        subgroup=trial.subgroup and named_factor(trial.subgroup, table, roles),
        clusters=trial.clusters and replace(trial.clusters, name=called(table, roles, trial.clusters.name).shown),
    )


def arm_prefix(arms: Sequence[str]) -> str:
    """For arms that are mere codes, because "lower with 1 than with 0" is no sentence."""
    are_codes = all(is_number(arm) or (len(arm) == 1 and arm.isascii()) for arm in arms)
    return "arm " if are_codes else ""
