"""The columns that Table 1 describes besides those in the model. One that will not do never stops the analysis."""

import re
from dataclasses import replace

import numpy as np

from prepost_core.cells.labels import read_labels
from prepost_core.cells.numbers import read_numbers
from prepost_core.cells.review import Mark
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import QuestionError
from prepost_core.model.messages.words import quoted
from prepost_core.model.trial import Covariate, Factor
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.adjusters import Adjusters
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.preparing.values.display_names import named_covariate, named_factor
from prepost_core.preparing.values.outcome_values import Measured
from prepost_core.reading.language.column_names import SITE, mentions, named_as_id
from prepost_core.reading.table import Column

_MOST_CODES = 6  # whole numbers with no more values than this are categories
_MOST_LEVELS, _LONGEST_LEVEL = 50, 80
_IDENTIFYING = re.compile(r"\w*name|initials|dob|birth(?:date|day)|date|telephone|email|address|zip|postcode|mrn")
_PADDED = re.compile(r"0\d+")  # as in site 006
_IDENTIFIES = "it seems to identify people or to hold free text, which a report must not show."
_LONGEST_CHANCE_RUN = 20  # more whole steps than this, with no tie, are people counted off


class _UnfitError(Exception):
    """Holds the reason, which names no cell."""


def described_columns(
    reader: ColumnReader, cohort: Cohort, measured: Measured, adjusters: Adjusters
) -> tuple[tuple[Covariate | Factor, ...], list[Note]]:
    table, roles = reader.table, reader.settings.roles
    shown = [
        measured.baseline_column,
        *map(table.column, filter(None, (*roles.covariates, *roles.factors, roles.subgroup))),
    ]
    described, notes = [], []
    for column in dict.fromkeys(map(table.column, roles.table1)):
        try:
            if column not in shown:
                described.append(_read(reader, cohort, measured, adjusters, column))
        except _UnfitError as reason:
            notes.append(Note(f"Table 1 leaves out {quoted(column.name)}: {reason}", "warning"))
    return tuple(described), notes


def _read(
    reader: ColumnReader, cohort: Cohort, measured: Measured, adjusters: Adjusters, column: Column
) -> Covariate | Factor:
    table, roles = reader.table, reader.settings.roles
    if column in (*measured.followup_columns, *map(table.column, filter(None, (roles.arm, roles.time)))):
        raise _UnfitError(f"it is the {roles.arm_word}, the visit or a follow-up, and no baseline characteristic.")
    if named_as_id(column) or column in table.matching(roles.id or "") or mentions(_IDENTIFYING, column.name):
        raise _UnfitError(_IDENTIFIES)
    try:
        if _holds_numbers(reader, cohort, column):
            return named_covariate(_as_number(adjusters.covariate(column)), table, roles)
        _require_categories(reader, cohort, column)
        return named_factor(adjusters.factor(column), table, roles)
    except QuestionError as error:
        if error.question.rows:
            raise _UnfitError("it differs between a person's rows, and none of them is the baseline.") from None
        reader.review.suggest(replace(error.question, text=f"For Table 1: {error.question.text}"))
        raise _UnfitError("one of its cells needs a decision. PrePost's window shows which.") from None
    except DataError:
        raise _UnfitError("it has no values, or none that can be summarised.") from None


def _holds_numbers(reader: ColumnReader, cohort: Cohort, column: Column) -> bool:
    if any(column in reader.table.matching(name) for name in reader.settings.roles.table1_factors):
        return False
    numbers = read_numbers(reader.table, column, reader.settings, cohort.relevant)
    values = numbers.values[cohort.relevant & ~np.isnan(numbers.values)]
    if len(values) <= np.count_nonzero(numbers.marks == Mark.NEEDS_DECISION):
        return False
    distinct = np.unique(values)
    if (distinct % 1).any():
        return True
    if any(_PADDED.fullmatch(text) for text in column.distinct[0]):
        return False
    labelled = sum(f"{value:.0f}" in column.value_labels for value in distinct) > len(distinct) / 2
    return len(distinct) > _MOST_CODES and not labelled and not mentions(SITE, column.name)


def _as_number(covariate: Covariate) -> Covariate:
    values = np.sort(covariate.values[~np.isnan(covariate.values)])
    if len(values) > _LONGEST_CHANCE_RUN and np.diff(values).all() and np.median(np.diff(values)) == 1:
        raise _UnfitError(_IDENTIFIES)
    return covariate


def _require_categories(reader: ColumnReader, cohort: Cohort, column: Column) -> None:
    """In free text, most people who have an entry share it with nobody."""
    labels = read_labels(reader.table, column, reader.settings)
    rows = cohort.relevant & (labels.codes >= 0)
    entries = np.unique(np.stack([labels.codes[rows], cohort.people.person[cohort.people.of_row[rows]]]), axis=1)[0]
    levels, sizes = np.unique(entries, return_counts=True)
    wordy = any(len(labels.levels[level]) > _LONGEST_LEVEL for level in levels)
    if wordy or len(levels) > _MOST_LEVELS or np.count_nonzero(sizes == 1) > len(entries) / 2:
        raise _UnfitError(_IDENTIFIES)
