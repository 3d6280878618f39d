"""A path -> the table in it, be it a data file or a study."""

from dataclasses import replace
from pathlib import Path

import prepost_resources as resources
from prepost_core.catalogue import STUDY_EXTENSION
from prepost_core.progress import Progress, no_progress
from prepost_core.reading.files import read_bytes, read_table
from prepost_core.reading.table import Table
from prepost_core.settings import Settings
from prepost_core.study.archive import Study, decode_study, is_study


def open_path(path: Path, settings: Settings, progress: Progress = no_progress) -> Table | Study:
    data = read_bytes(path)
    if is_study(data) or path.suffix.lower() == STUDY_EXTENSION:
        return decode_study(data, path.name, progress)
    table = read_table(data, path.name, settings.reading, settings.named_columns(), progress)
    if any(path.name == example.file and data == example.path.read_bytes() for example in resources.EXAMPLES):
        return replace(table, source=replace(table.source, synthetic=True))
    return table
