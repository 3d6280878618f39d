"""The user's choice of rows and people. Nothing heavy is imported."""

from dataclasses import dataclass

BLANK = "(blank)"  # among a filter's values, it stands for every cell that is empty or means missing


@dataclass(frozen=True)
class Filter:
    column: str
    values: tuple[str, ...]  # as displayed
    keep: bool = True  # keep only the rows with these values, or else exclude them
    reason: str = ""  # what the report says of the people whom it removes
    rows_only: bool = False  # the user has said that it only picks among each person's rows


@dataclass(frozen=True)
class Exclusion:
    """One person, known by their ID or, in a file that has none, by their row."""

    reason: str
    value: str  # the ID; with `row`, what that row holds in `column`, so that nobody else is ever excluded
    column: str = ""  # if empty, the file's ID column
    row: int | None = None  # as the spreadsheet numbers it
