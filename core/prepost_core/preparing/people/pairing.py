"""A trial in which each person had every treatment: whose each entry is, its period, and each person's sequence."""

import numpy as np
import pandas as pd

from prepost_core.cells.identities import identities
from prepost_core.model.messages.errors import DataError
from prepost_core.model.trial import Factor, Pairing
from prepost_core.preparing.people.cohort import Cohort
from prepost_core.preparing.values.column_reader import ColumnReader
from prepost_core.recognising.visit_times import in_time_order


def pairing_of(reader: ColumnReader, cohort: Cohort) -> Pairing | None:
    table, roles = reader.table, reader.settings.roles
    if not roles.within_person:
        return None
    if not roles.id:
        raise DataError("If each person had every treatment, choose the column that identifies them (--id).")
    first_rows = cohort.people.first_row[cohort.included]
    person = pd.factorize(identities(table.column(roles.id))[first_rows])[0]
    people = int(person.max()) + 1
    if not roles.period:
        return Pairing(person, None, Factor("Sequence", ("Everyone",), np.zeros(people, np.intp)))
    labels, _ = reader.labels(table.column(roles.period), cohort.relevant)
    levels = tuple(in_time_order(labels.levels))
    period = np.array([levels.index(level) for level in labels.levels])[labels.codes[first_rows]]
    orders = np.full((people, len(levels)), -1)
    orders[person, period] = cohort.arm
    distinct, sequence = np.unique(orders, axis=0, return_inverse=True)
    names = tuple(", then ".join(cohort.arm_names[arm] for arm in order if arm >= 0) for order in distinct)
    return Pairing(person, Factor(roles.period, levels, period), Factor("Sequence", names, sequence))
