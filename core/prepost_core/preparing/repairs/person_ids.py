"""Whose row is whose, when the IDs start again in each arm or centre, or there are none."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from prepost_core.cells.identities import filled_ids, identities
from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.arrays import Ints
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, QuestionError, assume, set_roles
from prepost_core.model.messages.words import count, people, quoted, verb
from prepost_core.model.settings.settings import Settings
from prepost_core.preparing.people.person_column import more_than_slips, named_id
from prepost_core.reading.grid import cells_of
from prepost_core.reading.language.column_names import CLUSTER, id_column, mentions
from prepost_core.reading.table import Column, Table

_CROSSOVER = re.compile(r"period|periode|période|aperiod|sequence|seq|crossover")
_COUNTED = "Person (counted)"
_MOST_MOVERS = 0.1  # of the IDs in an arm. If more are in several centres, each centre has its own numbering


def _arms(table: Table, settings: Settings) -> Labels:
    roles = settings.roles
    named = [roles.control, *roles.treatments]
    return read_labels(table, table.column(roles.arm), settings, named, roles.arm_merges, is_arm=True)


def _in_several_arms(ids: Column, arms: Labels) -> tuple[Ints, int, int]:
    """Each row's ID as a number, how many IDs are in more than one arm, and how many the second largest arm has."""
    person, levels = identities(ids)[filled_ids(ids)], max(len(arms.levels), 2)
    known = (person >= 0) & (arms.codes >= 0)
    pairs = pd.unique(person[known] * levels + arms.codes[known])
    sizes = np.sort(np.bincount(pairs % levels, minlength=levels))
    return person, int((np.bincount(pairs // levels) > 1).sum()), int(sizes[-2])


def doubting_shared_ids(table: Table, settings: Settings) -> Table:
    """With a question as its obstacle, if most IDs are in several arms. A slip and a crossover have their own."""
    roles = settings.roles
    if roles.within_person or not (roles.time and roles.id):
        return table
    if any(mentions(_CROSSOVER, name) for name in set(table.names) - {roles.time}):
        return table
    ids, arms = table.column(roles.id), _arms(table, settings)
    person, shared, smaller = _in_several_arms(ids, arms)
    if not more_than_slips(shared, smaller):
        return table
    return replace(table, obstacle=_restart_question(ids, arms, filled_ids(ids), person, shared))


def with_ids_by_arm(table: Table, settings: Settings) -> Table:
    roles = settings.roles
    if (
        "ids-restart" not in roles.assumptions
        or (roles.time and not roles.id)
        or not (ids := named_id(table, settings))
    ):
        return table
    arms, rows = _arms(table, settings), filled_ids(ids)
    person, shared, _ = _in_several_arms(ids, arms)
    if not shared:
        return table
    places, each = _labels_of_rows(arms, person, "no arm"), "arm"
    in_arm = person * len(arms.levels) + arms.codes
    if centres := _centres_that_share_ids(table, settings, ids, np.where(arms.codes < 0, -1, in_arm)):
        places = [f"{a}, {b}" for a, b in zip(places, _labels_of_rows(centres, person, "no centre"), strict=True)]
        shared = int((pd.Series(places).groupby(person).nunique().drop(-1, errors="ignore") > 1).sum())
        each += f" and each {quoted(centres.column.name)}"
    first = np.unique(person, return_index=True)[1][np.unique(person, return_inverse=True)[1]]
    texts = [
        "" if number < 0 else f"{ids.text(int(rows[row]))} in {place}"
        for number, row, place in zip(person.tolist(), first.tolist(), places, strict=True)
    ]
    text = (
        f"The IDs in {quoted(ids.name)} start again in each {each}: {count(shared, 'ID')} "
        f"{verb(shared, 'stands', 'stand')} for a different person in each."
    )
    return table.with_column(replace(ids, cells=cells_of(texts), positions=np.arange(len(texts))), Note(text, "data"))


def _labels_of_rows(labels: Labels, person: Ints, blank: str) -> list[str]:
    """A person's later rows may leave the label blank."""
    written = pd.Series(np.where(labels.codes < 0, np.nan, labels.codes))
    codes = written.groupby(np.cumsum(np.diff(person, prepend=-2) != 0)).ffill().fillna(-1).astype(int)
    return [labels.levels[code] if code >= 0 else blank for code in codes.tolist()]


def _centres_that_share_ids(table: Table, settings: Settings, ids: Column, person_in_arm: Ints) -> Labels | None:
    """The clusters, or a column named as centres are, if an ID and an arm often stand for people in several."""
    named = (each for each in table.columns if each is not ids and mentions(CLUSTER, each.name))
    for column in table.matching(settings.roles.cluster or "") or named:
        centres = read_labels(table, column, settings)
        known = (centres.codes >= 0) & (person_in_arm >= 0)
        centres_each = pd.Series(centres.codes[known]).groupby(person_in_arm[known]).nunique()
        if (centres_each > 1).mean() > _MOST_MOVERS:
            return centres
    return None


def _restart_question(ids: Column, arms: Labels, rows: Ints, person: Ints, shared: int) -> Question:
    frame = pd.DataFrame({"person": person, "arm": arms.codes})[(person >= 0) & (arms.codes >= 0)].drop_duplicates()
    shown = frame[frame.duplicated("person", keep=False)].sort_values("person", kind="stable").index[:4]
    return Question(
        f"{count(shared, 'ID')} in {quoted(ids.name)} are in more than one arm. Does the numbering start again in "
        "each arm or centre? If the same people had each treatment, it is a crossover trial.",
        (
            assume("Yes, they are different people", "ids-restart"),
            set_roles("No, each person had every treatment", within_person=True),
        ),
        "If they are different people, say --assume ids-restart. For a crossover, say --within-person.",
        preview=(
            (ids.name, arms.column.name, "Read as"),
            *(
                (ids.text(int(rows[row])), arms.levels[arms.codes[row]], f"person {n}")
                for n, row in enumerate(shown, 1)
            ),
        ),
    )


def with_counted_ids(table: Table, settings: Settings) -> tuple[Table, Settings]:
    roles = settings.roles
    agreed = "consecutive-rows" in roles.assumptions
    visits, arms = read_labels(table, table.column(roles.time or ""), settings), _arms(table, settings)
    in_turn = len(table.rows) > 1 and (np.diff(visits.codes) != 0).mean() > 0.5  # most rows start another visit
    person = _in_turn(visits.codes, arms.codes) if in_turn else _in_blocks(visits.codes, arms.codes)
    if person is None or (id_column(table) and not agreed):
        text = "With one row for each visit, choose the column that identifies each person."
        raise QuestionError(Question(text, command_line="Name it with --id."))
    size, how = int(person.max()) + 1, "on consecutive rows" if in_turn else "in the same order at each visit"
    if not agreed:
        shown = np.argsort(person, kind="stable")[:4].tolist()
        cells = (
            (str(table.rows[i]), arms.column.shown(i), visits.column.shown(i), f"person {person[i] + 1}") for i in shown
        )
        raise QuestionError(
            Question(
                f"No column says whose row is whose. Are each person's visits {how}? That gives {people(size)}. "
                "If not, choose the column that identifies each person.",
                (assume("Yes, go by the order of the rows", "consecutive-rows"),),
                "Say --assume consecutive-rows, or name the column with --id.",
                preview=(("Row", arms.column.name, visits.column.name, "Read as"), *cells),
            )
        )
    notes = [Note(f"With no IDs, each person's visits were taken to be {how}: {people(size)}.", "data")]
    if short := int((np.bincount(person) < len(visits.levels)).sum()):
        text = f"{people(short)} {verb(short, 'lacks', 'lack')} a row for some visit, so the order of the rows"
        notes.append(Note(f"{text} may not tell whose the next one is. Check them, or add IDs.", "warning"))
    column = Column(_COUNTED, cells_of((person + 1).tolist()), np.arange(len(person)))
    return table.with_column(column, *notes), settings.with_roles(id=_COUNTED)


def _in_turn(visits: Ints, arms: Ints) -> Ints:
    """A new person starts at the first visit, at a visit that the last one already had, or with another arm."""
    starts, seen, current = np.zeros(len(visits), bool), set[int](), -1
    for row, (visit, arm) in enumerate(zip(visits.tolist(), arms.tolist(), strict=True)):
        if visit == visits[0] or visit in seen or (arm >= 0 and current >= 0 and arm != current):
            starts[row], seen, current = True, set(), -1
        seen.add(visit)
        current = max(current, arm)
    return np.asarray(np.cumsum(starts) - 1)


def _in_blocks(visits: Ints, arms: Ints) -> Ints | None:
    """All of one visit, then all of the next. None unless each arm has as many rows at each visit."""
    frame = pd.DataFrame({"visit": visits, "arm": arms})
    sizes = pd.crosstab(frame["arm"], frame["visit"])
    if (sizes.nunique(axis=1) > 1).any() or sizes.shape[1] < 2:
        return None
    place = frame.groupby(["arm", "visit"]).cumcount().to_numpy()
    return np.asarray(pd.factorize(arms * len(arms) + place)[0], np.intp)
