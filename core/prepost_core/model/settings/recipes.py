"""Columns that the user makes from others, or brings from another sheet or file. Nothing heavy is imported."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import PurePath

from prepost_core.model.messages.errors import SettingsError
from prepost_core.model.messages.words import count, people, quoted, verb
from prepost_core.model.settings.catalogue import check_ids

TOTALS = ("sum", "mean")
# What a column of changes may hold, and how the follow-up comes back from it.
CHANGES = {
    "difference": "{baseline} plus {change}",
    "reduction": "{baseline} minus {change}",
    "percent": "{baseline} raised by the percentage in {change}",
    "percent-reduction": "{baseline} lowered by the percentage in {change}",
}


@dataclass(frozen=True)
class Recipe:
    """One built column."""

    name: str
    sources: tuple[str, ...]  # the items; or the baseline, then the change
    rule: str = "sum"  # from TOTALS or CHANGES
    least: int | None = None  # with this many items, the missing ones take their mean. None needs them all

    def check(self) -> None:
        name, items = quoted(self.name), len(self.sources)
        if self.rule not in (*TOTALS, *CHANGES) or (self.rule in CHANGES and items != 2):
            raise SettingsError(f"{quoted(self.rule)} is no way to build {name}. Choose the sum or the mean.")
        if not self.name.strip():
            raise SettingsError("Give the new outcome a name.")
        if items < 2 or len(set(self.sources)) < items:
            raise SettingsError(f"{name} needs two or more different columns.")
        if self.least is not None and not 1 <= self.least <= items:
            raise SettingsError(f"{name} has {items} items, so the number that it needs must be from 1 to {items}.")


@dataclass(frozen=True)
class Join:
    """Another sheet of the workbook, or another file, whose columns are added by person or by site."""

    sheet: str  # of another file, it may be empty
    id: str = ""  # the data's column of IDs or sites; if empty, it is found by its name
    other_id: str = ""  # that sheet's; if empty, the one of the same name, or else found
    file: str = ""  # another file's path. A study keeps only its name

    @property
    def file_name(self) -> str:
        return PurePath(self.file).name


@dataclass(frozen=True)
class Joined:
    """What a Join did."""

    sheet: str
    id: str
    columns: tuple[str, ...]
    unmatched: int  # people in the data who have no row on that sheet; or rows, if it is by group
    unused: int  # people or groups on that sheet who are not in the data
    by_group: bool = False  # a row there serves many people, such as those of a site
    file: str = ""  # another file's name
    sha256: str = ""  # of that file

    @property
    def origin(self) -> str:
        return origin_words(self.sheet, self.file)

    @property
    def matching(self) -> str:
        """It ends the sentence "They were matched..."."""
        counted = partial(count, noun="row") if self.by_group else people
        text = f"by {quoted(self.id)}. Everyone in the data had a row there."
        if self.unmatched:
            lacking = counted(self.unmatched)
            text = f"by {quoted(self.id)}. {lacking} in the data had no row there, and so no values from it."
        if self.unused:
            text += f" {counted(self.unused)} on it {verb(self.unused, 'was', 'were')} not in the data."
        return text


def origin_words(sheet: str, file: str) -> str:
    if not file:
        return f"sheet {quoted(sheet)}"
    return f"sheet {quoted(sheet)} of file {quoted(file)}" if sheet else f"file {quoted(file)}"


def recipes_from(
    sums: Iterable[Sequence[str]], means: Iterable[Sequence[str]], least: int | None, changes: Iterable[Sequence[str]]
) -> tuple[Recipe, ...]:
    """A total is a name, then its items. A change is a column, then its kind.

    They are only outlines, until `with_recipes` has found the other visits' items and each change's baseline.
    """
    recipes = [Recipe(name, tuple(items), "sum", least) for name, *items in sums]
    recipes += [Recipe(name, tuple(items), "mean", least) for name, *items in means]
    if least is not None and not recipes:
        raise SettingsError("A least number of items applies to a sum or a mean. Build one, or leave it out.")
    for column, kind in changes:
        check_ids("kind of change", [kind], CHANGES)
        recipes.append(Recipe("", (column,), kind))
    return tuple(recipes)


def joins_from(sheets: Sequence[Sequence[str]], files: Sequence[Sequence[str]]) -> tuple[Join, ...]:
    if any(len(words) > 3 for words in sheets):
        raise SettingsError("--join takes a sheet, then at most the data's ID column and that sheet's.")
    joins = [Join(*words) for words in sheets]
    for file, *words in files:
        if not file or len(words) > 3:
            raise SettingsError("--join-file takes a file, then at most the data's column, that file's, and its sheet.")
        ours, theirs, sheet = (*words, "", "", "")[:3]
        joins.append(Join(sheet, ours, theirs, file))
    return tuple(joins)
