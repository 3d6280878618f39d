"""The column that the user named as the cluster -> each person's cluster."""

from dataclasses import dataclass

import numpy as np

from prepost_core.model.arrays import Ints
from prepost_core.model.messages.errors import DataError
from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.questions import Question, set_roles
from prepost_core.model.messages.words import capitalised, people, quoted, verb
from prepost_core.model.trial import Clusters


@dataclass(frozen=True)
class Assigned:
    clusters: Clusters
    notes: list[Note]
    question: Question | None  # it does not stop the analysis


def assign_clusters(name: str, of_row: Ints, person_of_row: Ints, arm: Ints, restart: bool | None) -> Assigned:
    """The rows stand in time order. A blank cluster, and a person who is not in the trial, are -1."""
    given = (of_row >= 0) & (person_of_row >= 0)
    if not given.any():
        raise DataError(f"The cluster column, {quoted(name)}, has no values. Choose another column.")
    of_row, person_of_row = of_row[given], person_of_row[given]
    known, first = np.unique(person_of_row, return_index=True)
    codes = np.full(len(arm), -1)
    codes[known] = of_row[first]
    notes = []
    if moved := len(np.unique(person_of_row[of_row != codes[person_of_row]])):
        text = f"{capitalised(people(moved))} moved to another cluster in {quoted(name)}"
        notes.append(Note(f"{text}, and {verb(moved, 'was', 'were')} kept in their first.", "data"))
    pairs = np.unique(np.column_stack([codes, arm])[known], axis=0)
    arms_held = np.unique(pairs[:, 0], return_counts=True)[1]
    question = None
    if shared := int((arms_held > 1).sum()):
        text = f"{shared:,} of the {len(arms_held):,} clusters in {quoted(name)} {verb(shared, 'holds', 'hold')} "
        text += "people of several arms."
        if restart:
            codes[known] = codes[known] * (arm.max() + 1) + arm[known]
            text = f"The numbers in {quoted(name)} restart in each arm, so each arm's clusters were kept apart."
        elif restart is None and 2 * shared > len(arms_held):
            answers = (
                set_roles("Yes, they restart", clusters_restart=True),
                set_roles("No, arms share clusters", clusters_restart=False),
            )
            question = Question(f"{text} Do the numbers restart in each arm?", answers, exhaustive=True)
            text += " The numbers may restart in each arm. If so, different clusters were taken as one, and the "
            text += "intervals are wrong: say that they restart."
        notes.append(Note(text, "warning" if question else "data"))
    if blank := len(arm) - len(known):
        codes[codes < 0] = codes.max() + 1 + np.arange(blank)
        text = f"{capitalised(people(blank))} with a blank {quoted(name)} {verb(blank, '', 'each ')}counted as"
        notes.append(Note(f"{text} a cluster of one.", "warning"))
    return Assigned(Clusters(name, np.unique(codes, return_inverse=True)[1]), notes, question)
