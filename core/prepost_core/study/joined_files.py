"""Where the files that were joined to the data are. A study knows only their names, and holds a copy of each."""

from dataclasses import replace
from pathlib import Path

from prepost_core.model.settings.recipes import Join
from prepost_core.model.settings.settings import Settings


def joined_paths(settings: Settings, folder: Path) -> list[Path]:
    """Nothing may be written over these. `folder` is where one that is known only by its name would be."""
    return [folder / join.file for join in settings.reading.joins if join.file]


def with_files_found(settings: Settings, folder: Path) -> Settings:
    """A file that is known only by its name, or has moved, is looked for in the folder of the data."""

    def found(join: Join) -> Join:
        places = (folder / join.file, folder / join.file_name) if join.file else ()
        return next((replace(join, file=str(path)) for path in places if path.is_file()), join)

    return replace(settings, reading=replace(settings.reading, joins=tuple(map(found, settings.reading.joins))))
