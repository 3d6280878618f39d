"""The warning for a trial that seems to have randomized clusters, when none is named."""

import numpy as np

from prepost_core.model.messages.notes import Note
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
    answers = set_roles("Yes, whole groups", cluster=name), set_roles("No, each person", individual=True)
    reader.review.suggest(Question(f"{found} Were those groups randomized?", answers, exhaustive=True))
    return [
        Note(
            f"{found} If those groups were randomized, and not each person, the confidence intervals are too narrow "
            "and the p-values too small. Name that column as the cluster.",
            "warning",
        )
    ]
