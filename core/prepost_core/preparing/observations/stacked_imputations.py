"""Multiple imputation saves a copy of the data for each imputation, one under another. Only one copy is people."""

import re
from dataclasses import dataclass

import numpy as np

from prepost_core.cells.identities import identities
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, set_roles
from prepost_core.model.messages.words import count, quoted, verb
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.observations.cell_tests import as_in_the_file, columns_named
from prepost_core.preparing.observations.screening import Screening
from prepost_core.preparing.people.row_filters import apply_filter
from prepost_core.reading.language.column_names import id_column
from prepost_core.reading.table import Column, Table
from prepost_core.recognising.samples import ColumnSample

_IMPUTATION = r"(?:imputa[ctzçs]\w{1,5}?|imputointi|импутаци\w)"
# As SPSS, SAS, mice and Stata write them, and as R renames them on reading.
_BY_A_PROGRAM = re.compile(rf"x?_?{_IMPUTATION}_|x?\.imp|x?_mi_m|x?_mj|_mult_", re.IGNORECASE)
# These may as well be a yes/no flag, or a medicinal product, so the values must bear them out.
_BY_HAND = re.compile(
    rf"(?:n[ouú]\w*\W+(?:d\w?\W+)?)?(?:{_IMPUTATION}|impute?|imp|mi)[\W_]*(?:n[ouúrm]\w*|n|id|m|set|index)?\W*",
    re.IGNORECASE,
)
_PERSON = ".id", "_mi_id", "_mi"
_NUMBERED = re.compile(r"\D*?(\d{1,4})(?:[.,]0+)?\D*")  # 3, or "Imputation 3"
_ORIGINAL = 0
_COLUMNS_COMPARED, _ROWS_COMPARED = 60, 200
_BEYOND_CHANCE = 0.3  # Cohen's kappa between two copies of a column. It is about the share that was observed
_MOST_COLUMNS = 0.9  # not all, since a few may be nearly empty. In a crossover, every measurement differs
_IMPUTES_ITSELF = "PrePost can impute missing values by itself."


@dataclass(frozen=True, eq=False)
class Stack:
    column: Column
    copy: Ints  # the number of each row's imputation
    filters: tuple[Filter, ...]  # the user's, on this column. They pick copies, and exclude nobody


def find_stack(table: Table, settings: Settings) -> Stack | None:
    roles = settings.roles
    for column in table.columns:
        certain = _BY_A_PROGRAM.fullmatch(column.name)
        if not (certain or _BY_HAND.fullmatch(column.name) or _BY_HAND.fullmatch(column.label)):
            continue
        if column in columns_named(table, (roles.arm, roles.time, roles.id)):
            continue
        copy = _copy_numbers(column)
        if copy is not None and (certain or _repeat_each_other(table, column, copy)):
            return Stack(column, copy, tuple(each for each in roles.filters if column in table.matching(each.column)))
    return None


def without_its_filters(settings: Settings, stack: Stack) -> Settings:
    return settings.with_roles(filters=tuple(each for each in settings.roles.filters if each not in stack.filters))


def people_once(table: Table, settings: Settings) -> Table:
    """For counting and guessing: the first copy alone, unless the user has a filter that picks one."""
    stack = find_stack(table, settings)
    if stack is None or stack.filters:
        return table
    return table.only_rows(np.flatnonzero(stack.copy == stack.copy.min()))


def _copy_numbers(column: Column) -> Ints | None:
    """The original data have 0, a blank, or a label such as "Originaldaten"."""
    texts, codes = column.distinct
    numbers = [_NUMBERED.fullmatch(text) for text in texts]
    unnumbered = {texts[code] for code in np.unique(codes) if not numbers[code]} - {""}
    copy = np.array([int(found[1]) if found else _ORIGINAL for found in numbers])[codes]
    if not copy.any() or len(unnumbered) > 1:
        return None
    numbered = np.array(list(map(bool, numbers)))[codes]
    if (~numbered).sum() < (copy == copy.max()).sum() / 2:  # too few to be the original data, so they are strays
        copy[~numbered] = copy.max()
    return np.asarray(copy)


def _repeat_each_other(table: Table, numbering: Column, copy: Ints) -> bool:
    numbers, sizes = np.unique(copy, return_counts=True)
    if len(numbers) < 2 or (sizes != sizes[0]).any():
        return False
    rows = _side_by_side(copy, numbers[-2:], _keys(table, Settings()))[:, :_ROWS_COMPARED]
    others = [column for column in table.columns[:_COLUMNS_COMPARED] if column is not numbering]
    alike = [kappa > _BEYOND_CHANCE for column in others if (kappa := _kappa(column, rows)) is not None]
    return sum(alike) >= max(2, _MOST_COLUMNS * len(alike))


def _kappa(column: Column, rows: Ints) -> float | None:
    """Of the first two copies. None if the column is constant, or numbers the rows."""
    wanted = np.unique(rows[:2])
    sample = ColumnSample(column, [wanted])
    if sample.counts_rows or len(set(sample.cells)) == 1:
        return None
    cells = np.array(list(map(str, sample.cells)))
    first, second = cells[np.searchsorted(wanted, rows[:2])]
    shares = np.unique(cells, return_counts=True)[1] / len(cells)
    chance = float(shares @ shares)
    return (float((first == second).mean()) - chance) / (1 - chance)


def _keys(table: Table, settings: Settings) -> list[Column]:
    """What tells the rows of one copy apart."""
    roles = settings.roles
    ids = columns_named(table, (roles.id, *_PERSON))[:1] or list(filter(None, [id_column(table)]))
    return [*ids, *columns_named(table, [roles.time])] if ids else []


def _side_by_side(copy: Ints, numbers: Ints, keys: list[Column]) -> Ints:
    """(copy, row), for copies of one size. Rows that no key tells apart keep their order."""
    order = np.lexsort([*map(identities, keys), copy])
    return np.asarray(order[np.isin(copy[order], numbers)].reshape(len(numbers), -1))


def one_copy(table: Table, settings: Settings, stack: Stack) -> Screening:
    """Of the copies that the user's filters leave: the original data, or else what can be recovered of them."""
    chosen = np.ones(len(table.rows), bool)
    for each in stack.filters:
        chosen &= apply_filter(table, settings, each, np.arange(len(chosen))).passes
    numbers = np.unique(stack.copy[chosen])
    if not len(numbers):
        raise QuestionError(_which_copy(settings, stack, "No row is left after the filters."))
    used = stack.copy == numbers[0]
    screening = Screening(dropped=[("another copy of the data, from imputation", table.rows[~used])])
    name, share = quoted(stack.column.name), f"{used.sum():,} of {count(len(used), 'row')}"
    imputations = count(len(np.setdiff1d(stack.copy, _ORIGINAL)), "imputation")
    found = f"The file holds {imputations} of the data, numbered in {name}."
    if numbers[0] == _ORIGINAL:
        sentence = f"{found} Only the original data were used: {share}."
        note = Note(f"{sentence} {_IMPUTES_ITSELF}", "data")
    elif len(numbers) == 1:
        screening.keeps_filled_in = True
        sentence = f"{found} Only number {numbers[0]} was used ({share}), with its imputed values as they stand."
        note = Note(f"{sentence} They were not observed, so the confidence intervals are too narrow.", "warning")
    else:
        screening.blanked = _imputed_cells(table, settings, stack, numbers)
        values = sum(len(rows) for _, rows in screening.blanked)
        sentence = (
            f"{found} Each person was taken once ({share}), and {count(values, 'value')} that "
            f"{verb(values, 'differs', 'differ')} between the imputations counted as missing."
        )
        note = Note(
            f"{sentence} An imputed value that is the same in all of them cannot be told from an observed one, so "
            f"use the data from before imputation if you have them. {_IMPUTES_ITSELF}",
            "warning",
        )
    screening.notes.append(note)
    screening.sentences.append(sentence)
    return screening


def _imputed_cells(table: Table, settings: Settings, stack: Stack, numbers: Ints) -> list[tuple[str, Ints]]:
    """Of the first copy, by column. An observed value is the same in every copy."""
    keys, sizes = _keys(table, settings), np.bincount(stack.copy)[numbers]
    rows = _side_by_side(stack.copy, numbers, keys) if (sizes == sizes[0]).all() else None
    fixed = [*keys, *columns_named(table, (settings.roles.arm, settings.roles.time))]
    if rows is None or any(_differs(column, rows).any() for column in fixed):
        text = "Its copies do not hold the same rows, so imputed values cannot be told from observed ones."
        raise QuestionError(_which_copy(settings, stack, text))
    found = []
    for column in columns_named(table, settings.named_columns()):
        imputed = rows[0][_differs(column, rows) & as_in_the_file(table, column, settings)[rows[0]]]
        if len(imputed) and column is not stack.column:
            found.append((column.name, table.rows[imputed]))
    return found


def _differs(column: Column, rows: Ints) -> Bools:
    codes = column.distinct[1][rows]
    return np.asarray((codes != codes[0]).any(axis=0))


def _which_copy(settings: Settings, stack: Stack, obstacle: str) -> Question:
    name, first = stack.column.name, stack.column.shown(int(stack.copy.argmin()))
    others = without_its_filters(settings, stack).roles.filters
    return Question(
        f"The file holds a copy of the data for each imputation, numbered in {quoted(name)}. {obstacle} "
        "Open the data from before imputation, or use one copy.",
        (set_roles("Use the first copy", filters=(*others, Filter(name, (first,), rows_only=True))),),
        f"For one copy, say --keep {typed(name)} {typed(first)}.",
    )
