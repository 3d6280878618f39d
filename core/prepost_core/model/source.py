"""Where a table came from, and how it was read."""

from dataclasses import dataclass

from prepost_core.model.settings.read_options import ReadOptions
from prepost_core.model.settings.recipes import Joined


@dataclass(frozen=True)
class Source:
    name: str  # the file's name, without its folder
    sha256: str  # of the file's bytes; empty for a data frame
    format: str  # for people, such as "Excel workbook (xlsx)"
    reading: ReadOptions = ReadOptions()  # what was used, whether detected or chosen
    sheets: tuple[str, ...] = ()
    synthetic: bool = False  # a built-in example or a simulated trial
    joined: tuple[Joined, ...] = ()
    ids_restart: bool = False  # its sheets or tables were joined by ID and arm, or by ID and site
