"""A study with only the columns in use, so that names and other identifiers stay behind."""

from dataclasses import replace

from prepost_core.model.errors import DataError
from prepost_core.model.settings import Settings
from prepost_core.preparing.people import count_repeated, identities
from prepost_core.reading.column_names import id_column
from prepost_core.reading.table import Column, Table
from prepost_core.study.study_file import Study


def columns_in_use(table: Table, settings: Settings) -> tuple[Column, ...]:
    used = {column for name in settings.named_columns() for column in table.matching(name)}
    ids = id_column(table)
    if ids and not settings.roles.time and count_repeated(identities(ids)):
        used.add(ids)  # or the warning of repeated IDs would be lost
    return tuple(column for column in table.columns if column in used)


def trimmed(study: Study) -> Study:
    columns = columns_in_use(study.table, study.settings)
    if not columns:
        raise DataError("No column is in use yet. Choose the columns first, or keep them all.")
    names = {column.name for column in columns}
    corrections = tuple(each for each in study.settings.roles.corrections if each.column in names)
    return replace(
        study, table=replace(study.table, columns=columns), settings=study.settings.with_roles(corrections=corrections)
    )
