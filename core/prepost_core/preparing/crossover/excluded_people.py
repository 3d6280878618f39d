"""The people whom a Selection takes out of a crossover, counted by sequence and reason."""

import numpy as np

from prepost_core.model.messages.notes import Note
from prepost_core.model.messages.words import capitalised, people, verb
from prepost_core.model.trial import Excluded, LeftOut
from prepost_core.preparing.crossover.crossover_cohort import CrossoverCohort
from prepost_core.preparing.people.removed_people import NO_ROW, Removed
from prepost_core.preparing.people.selection import Selection


def removed_by_sequence(selection: Selection, cohort: CrossoverCohort) -> Removed:
    found, sequences = cohort.whole, cohort.sequences
    no_row = ~found.having(selection.picked)
    groups = [*((reason, found.having(rows)) for reason, rows in selection.removed), (NO_ROW, no_row)]
    excluded, treated = [], sequences.codes >= 0
    for reason, members in groups:
        sizes = np.bincount(sequences.codes[members & treated], minlength=len(sequences.levels))
        if sizes.any():
            excluded.append(Excluded(reason, tuple(sizes.tolist()), by_choice=members is not no_row))
    outside = ~found.having(selection.kept) & ~treated
    first_rows = found.table.rows[np.unique(found.person, return_index=True)[1]]
    left_out = (LeftOut("filtered out, and with no treatment recorded", first_rows[outside]),) if outside.any() else ()
    return Removed(tuple(excluded), left_out, _notes(excluded))


def _notes(excluded: list[Excluded]) -> list[Note]:
    notes = []
    if number := sum(sum(group.sizes) for group in excluded if group.by_choice):
        who = f"{capitalised(people(number))} {verb(number, 'was', 'were')}"
        text = f"{who} excluded, so this analysis is no longer by intention to treat."
        notes.append(Note(f"{text} If a treatment had a part in the reason, the effect may be biased.", "warning"))
    if number := sum(sum(group.sizes) for group in excluded if not group.by_choice):
        who = f"{capitalised(people(number))} {verb(number, 'has', 'have')}"
        notes.append(Note(f"{who} no row that passes the filters, and could not be analysed.", "warning"))
    return notes
