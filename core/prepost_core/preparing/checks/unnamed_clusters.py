"""The warning for a trial that seems to have randomized or treated people in groups, when none is named."""

import numpy as np

from prepost_core.model.messages.doubts import typed
from prepost_core.model.messages.notes import FlaggedNote, Note
from prepost_core.model.messages.questions import Question, set_roles
from prepost_core.model.messages.words import quoted
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.recognising.clusters import unnamed_cluster


def unnamed_cluster_notes(reader: ColumnReader, cohort: Cohort) -> list[Note]:
    roles, table = reader.settings.roles, reader.table
    if roles.cluster or roles.individual:
        return []
    used = [roles.arm, roles.id, roles.time]
    for outcome in reader.settings.outcomes:
        used += [outcome.baseline, outcome.value, *outcome.followups]
    skip = {column.name for name in used if name for column in table.matching(name)}
    rows = cohort.people.first_row[cohort.included]
    order = np.argsort(rows)
    if (name := unnamed_cluster(table, rows[order], cohort.arm[order], skip)) is None:
        return []
    reader.review.evidence.add(name)
    found = f"People who share a value of {quoted(name)} are nearly always in the same arm."
    answers = (
        set_roles("Randomized in those groups", cluster=name),
        set_roles("Treated in those groups", cluster=name, treated_in_groups=True),
        set_roles("Neither", individual=True),
    )
    question = f"{found} Were they randomized, or treated, in those groups?"
    reader.review.suggest(Question(question, answers, exhaustive=True))
    warning = (
        f"{found} If people were randomized or treated in those groups, the confidence intervals are too narrow and "
        "the p-values too small. Name that column as the cluster."
    )
    flags = (
        f"Add --cluster {typed(name)}, with --treated-in-groups if each person was randomized; or else --individual."
    )
    return [FlaggedNote(warning, "warning", flags)]
