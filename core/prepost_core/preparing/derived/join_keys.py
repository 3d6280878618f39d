"""Which column of the data, and which of another sheet or file, say whose a row is."""

from prepost_core.cells.identities import identity_key
from prepost_core.reading.language.column_names import CLUSTER, SITE, id_column, named_as_id, words_of
from prepost_core.reading.table import Column, Table

_JUDGED_COLUMNS = 20  # of the other table
_NEARLY_ALL = 0.9  # of the IDs differ, which leaves room for a row that was entered twice


def keys_of(column: Column, labelled: bool = False) -> list[str | None]:
    """For each row. With `labelled`, an SPSS or Stata code gives way to its label."""
    texts, codes = column.distinct
    keys = [identity_key(column.value_labels.get(text, text) if labelled else text) for text in texts]
    return [keys[code] for code in codes.tolist()]


def their_column(other: Table, ours: Column) -> Column | None:
    """That of the same name, or with the same word for a site, or else its IDs."""
    return next(iter(_named_alike(other, ours)), None) or id_column(other)


def likeliest_keys(table: Table, other: Table, person: Column | None) -> tuple[Column, Column] | None:
    """By person if most have their ID in both. Otherwise by the sites, or columns of one name, that match most."""
    pairs = []
    if person and (theirs := their_column(other, person)):
        if _rows_matched(person, theirs) > len(table.rows) / 2:
            return person, theirs
        pairs.append((person, theirs))
    pairs += [
        (ours, theirs)
        for theirs in other.columns[:_JUDGED_COLUMNS]
        if _mostly_differs(theirs)
        for ours in _named_alike(table, theirs)
    ]
    return max(pairs, key=lambda pair: _rows_matched(*pair), default=None)


def is_by_group(ours: Column, person: Column | None) -> bool:
    """Whether the column holds sites or the like, and not people."""
    if ours is person or named_as_id(ours):
        return False
    keys = list(filter(None, keys_of(ours)))
    return len(set(keys)) < _NEARLY_ALL * len(keys)


def _named_alike(table: Table, column: Column) -> list[Column]:
    return table.matching(column.name) or [each for each in table.columns if _site_words(each) & _site_words(column)]


def _site_words(column: Column) -> set[str]:
    return {word for word in words_of(column.name) if SITE.fullmatch(word) or CLUSTER.fullmatch(word)}


def _mostly_differs(column: Column) -> bool:
    return len(set(keys_of(column)) - {None}) > len(column.positions) / 2


def _rows_matched(ours: Column, theirs: Column) -> int:
    known = set(keys_of(theirs)) - {None}
    return sum(key in known for key in keys_of(ours))
