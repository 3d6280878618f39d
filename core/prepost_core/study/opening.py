"""A file's bytes -> its table or, if it is a study, all of that."""

from dataclasses import replace

import prepost_resources as resources
from prepost_core.model.messages.errors import DataError
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.catalogue import STUDY_EXTENSION
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.joined_sheets import JoinedFiles, read_files, read_joined
from prepost_core.preparing.describing import describe
from prepost_core.reading.shapes.offers import ShapeQuestion
from prepost_core.reading.table import Table
from prepost_core.study.study_file import Study, decode_study, is_study

# What each finding adds to a sheet's promise. A measure counts most, because the arm can be joined from elsewhere.
_MEASURE, _SURE_MEASURE, _ARM = 0.5, 0.125, 0.375
_FEWEST_PEOPLE = 6  # fewer rows are a table of means


def open_data(
    data: bytes, name: str, settings: Settings, progress: Progress = no_progress, files: JoinedFiles | None = None
) -> Table | Study:
    """The files that the settings join are read from the disk, unless they are among `files`."""
    if is_study(data) or name.lower().endswith(STUDY_EXTENSION):
        return decode_study(data, name, progress)
    # Named columns choose the sheet. Another sheet is joined to the largest, unless the user says which.
    is_first_look = not settings.named_columns() and all(join.file for join in settings.reading.joins)
    files = read_files(settings, files or {}, progress)
    table = read_joined(data, name, settings, files, progress, _promise if is_first_look else None)
    if any(name == example.file and data == example.path.read_bytes() for example in resources.EXAMPLES):
        return replace(table, source=replace(table.source, synthetic=True))
    return table


def _promise(table: Table) -> float:
    """1 for a sheet with an arm, and a measure whose baseline and follow-up are clear."""
    if isinstance(table.obstacle, ShapeQuestion):  # its columns say nothing until it is rearranged
        return _MEASURE
    try:
        found = describe(table, Settings())
    except DataError:
        return 0
    if not found.measures or found.people < _FEWEST_PEOPLE:
        return 0
    promise = _MEASURE
    if any(each.sure for each in found.measures):
        promise += _SURE_MEASURE
    if found.arm_is_sure:
        promise += _ARM
    return promise
