"""Visit labels that differ by a slip: "wk 12", "Week-12" or "weeek 12" among many of "week 12"."""

import re
from dataclasses import replace
from difflib import SequenceMatcher

import numpy as np

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, assume
from prepost_core.model.messages.words import count, listed, quoted, quoted_list, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.language.column_names import words_of
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.spelling import tidy
from prepost_core.reading.language.time_words import PLAIN, Moment, readings
from prepost_core.reading.table import Column, Table

_MOST_LABELS = 100
_LOOKALIKE_DIGIT = re.compile(r"(?<![^\W\d_])[lIO](?=\d)|(?<=\d)[lIO]\b")
_ALIKE = 0.75  # lets one letter in four be wrong, as in "weak" for "week"
_VERY_ALIKE = 0.9  # the same time, the same bare number, or the same letters in another order
_RARE_ROWS, _USUAL_ROWS = 2, 10  # a label stands out as rare only beside one that is common


def with_slips_mended(table: Table, settings: Settings) -> Table:
    """Two labels are never one visit if somebody has both."""
    roles = settings.roles
    if "separate-visits" in roles.assumptions:
        return table
    named = settings.named_visits
    visits = read_labels(table, table.column(roles.time or ""), settings, named)
    if len(visits.levels) > _MOST_LABELS:
        return table
    used = {visits.find(name) for name in named}
    sure, doubtful = _slips(table, visits, roles.id, used)
    if doubtful and "same-visits" not in roles.assumptions:
        raise QuestionError(_question(visits, doubtful))
    merges = sure | doubtful
    if roles.id and (note := _strays_note(table.column(roles.id), visits, merges, used)):
        table = replace(table, notes=(*table.notes, note))
    if not merges:
        return table
    column = visits.column
    labels = {
        text: visits.levels[merges[code]]
        for text in column.distinct[0]
        if (code := visits.find(tidy(column.value_labels.get(text, text)))) is not None and code in merges
    }
    notes = [
        Note(f"In {quoted(column.name)}, {_described(visits, found)}{why}.", "data")
        for found, why in ((sure, ""), (doubtful, ", once that was confirmed"))
        if found
    ]
    return table.with_column(replace(column, value_labels=column.value_labels | labels), *notes)


def _slips(
    table: Table, visits: Labels, id: str | None, used: set[int | None]
) -> tuple[dict[int, int], dict[int, int]]:
    """The commoner visit that each rarer label stands for: beyond doubt, and only probably."""
    sizes = np.bincount(visits.codes[visits.codes >= 0], minlength=len(visits.levels))
    order = np.argsort(-sizes, kind="stable").tolist()
    sure: dict[int, int] = {}
    doubtful: dict[int, int] = {}

    def nobody_has_both(first: int, second: int) -> bool:
        if id is None:
            return bool(sizes[first] < sizes[second] / 2)
        people = identities(table.column(id))[filled_ids(table.column(id))]
        return not np.intersect1d(people[visits.codes == first], people[visits.codes == second]).size

    for rank, code in enumerate(order):
        label = visits.levels[code]
        usual = [other for other in order[:rank] if other not in sure and other not in doubtful]
        if same := [other for other in usual if _same(label, visits.levels[other]) and nobody_has_both(code, other)]:
            sure[code] = same[0]
        elif code not in used:
            likeness = {other: _likeness(label, visits.levels[other]) for other in usual}
            alike = [other for other in usual if likeness[other] >= _ALIKE and nobody_has_both(code, other)]
            if (best := max(alike, key=likeness.__getitem__, default=None)) is not None and best in used:
                doubtful[code] = best
    return sure, doubtful


def _strays_note(ids: Column, visits: Labels, merges: dict[int, int], used: set[int | None]) -> Note | None:
    """Names rare labels that are like no other, as "Week 21" is, if their people all lack a visit that is analysed."""
    codes = np.array([*(merges.get(code, code) for code in range(len(visits.levels))), -1])[visits.codes]
    sizes = np.bincount(codes[codes >= 0], minlength=len(visits.levels))
    usual = [code for code in used if code is not None and sizes[code] >= _USUAL_ROWS]
    rare = [code for code in np.flatnonzero((sizes > 0) & (sizes <= _RARE_ROWS)).tolist() if code not in used]
    if not (rare and usual):
        return None
    person = identities(ids)[filled_ids(ids)]
    strays = [
        visits.levels[code]
        for code in rare
        if any(not np.isin(person[codes == each], person[codes == code]).any() for each in usual)
    ]
    text = (
        f"In {quoted(visits.column.name)}, {quoted_list(strays)} {verb(len(strays), 'is', 'are')} on very few rows, "
        "of people who lack a visit that is analysed. Those rows were not used. If a label is a slip, correct it."
    )
    return Note(text, "warning") if strays else None


def _moment(label: str) -> Moment | None:
    return next((each.moment for each in readings(label) if each.strain == PLAIN and not each.stem), None)


def _parts(label: str) -> tuple[str, list[str]]:
    words = words_of(label)
    return "".join(w for w in words if not is_number(w)), [w.lstrip("0") or "0" for w in words if is_number(w)]


def _same(label: str, other: str) -> bool:
    """But for punctuation, or for how the unit is shortened."""
    if "+" in label + other or is_number(label):
        return False
    moment = _moment(label)
    if _parts(label) == _parts(other) and any(_parts(label)):
        return True
    return bool(moment and moment.days and moment == _moment(other))


def _likeness(label: str, other: str) -> float:
    """Another number is another visit."""
    label = _LOOKALIKE_DIGIT.sub(lambda match: "0" if match[0] == "O" else "1", label)
    (letters, numbers), (other_letters, other_numbers) = _parts(label), _parts(other)
    moments = _moment(label), _moment(other)
    if numbers != other_numbers or (all(moments) and moments[0] != moments[1]):
        return 0
    if all(moments) or (numbers and not letters) or sorted(letters) == sorted(other_letters):
        return _VERY_ALIKE
    return SequenceMatcher(None, letters, other_letters).ratio()


def _described(visits: Labels, merges: dict[int, int]) -> str:
    rows = int(np.isin(visits.codes, list(merges)).sum())
    pairs = (f"{quoted(visits.levels[code], 30)} as {quoted(visits.levels[to], 30)}" for code, to in merges.items())
    return f"the visit of {count(rows, 'row')} was read in its usual spelling: {listed(pairs, 8)}"


def _question(visits: Labels, merges: dict[int, int]) -> Question:
    pairs = [(visits.levels[code], visits.levels[to], int((visits.codes == code).sum())) for code, to in merges.items()]
    alike = (f"{quoted(label, 30)} looks like {quoted(usual, 30)}" for label, usual, _ in pairs)
    return Question(
        f"In {quoted(visits.column.name)}, {listed(alike, 4)}, and nobody has both. Are they the same visit?",
        (assume("Yes, the same", "same-visits"), assume("No, different visits", "separate-visits")),
        "Say --assume same-visits or --assume separate-visits.",
        preview=(("In the file", "Rows", "Read as"), *((a, f"{rows:,}", b) for a, b, rows in pairs[:6])),
    )
