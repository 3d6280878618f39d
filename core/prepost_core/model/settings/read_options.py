"""How a file is read."""

from dataclasses import dataclass

from prepost_core.model.settings.recipes import Join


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
