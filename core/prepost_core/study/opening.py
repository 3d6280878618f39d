"""A file's bytes -> its table or, if it is a study, all of that."""

from dataclasses import replace

import prepost_resources as resources
from prepost_core.model.progress import Progress, no_progress
from prepost_core.model.settings.catalogue import STUDY_EXTENSION
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.derived.joined_sheets import read_joined
from prepost_core.reading.table import Table
from prepost_core.study.study_file import Study, decode_study, is_study


def open_data(data: bytes, name: str, settings: Settings, progress: Progress = no_progress) -> Table | Study:
    if is_study(data) or name.lower().endswith(STUDY_EXTENSION):
        return decode_study(data, name, progress)
    table = read_joined(data, name, settings, progress)
    if any(name == example.file and data == example.path.read_bytes() for example in resources.EXAMPLES):
        return replace(table, source=replace(table.source, synthetic=True))
    return table
