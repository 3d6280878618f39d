"""Each person's order of treatments: from their rows and, where those stop, from the sequence column."""

from dataclasses import replace

import numpy as np

from prepost_core.cells.labels import Labels, read_labels
from prepost_core.model.arrays import Bools, Ints
from prepost_core.model.messages.questions import QuestionError, set_roles
from prepost_core.model.messages.words import listed, quoted
from prepost_core.model.settings.read_options import Orders
from prepost_core.model.settings.settings import Settings
from prepost_core.model.trial import Factor
from prepost_core.preparing.crossover.allocation import Allocation, paired_codes
from prepost_core.preparing.crossover.faults import fault, others_among
from prepost_core.reading.language.notation import is_number
from prepost_core.reading.language.orders import Order, completed, spelled_order

FEW_PEOPLE = 2  # a label that no more people have may be a slip, a name or a remark, which a report must not print
_UNKNOWN = -1
_ORDINALS = "first", "second", "third", "fourth", "fifth", "sixth"


def sequences_of(found: Allocation, settings: Settings, compared: dict[int, str], kept: Bools) -> Factor:
    """Of each person, or -1 if they have no treatment. `compared` has names by code. Only `kept` rows are checked."""
    treated = found.having(found.treatment >= 0)
    if not found.periods:
        return Factor("Sequence", ("Everyone",), np.where(treated, 0, -1))
    names = _printable(found, settings) | compared
    # A run-in, in which nobody has a treatment that is compared, is no part of the order.
    periods = np.unique(found.period[kept & np.isin(found.treatment, list(compared))])
    periods = np.union1d(periods, _shared_periods(found, list(compared)))
    dated = np.isin(found.period, periods) & np.isin(found.treatment, list(names))
    place = np.searchsorted(periods, found.period)
    orders = np.full((found.people, len(periods)), _UNKNOWN)
    for rows in (dated & ~kept, dated & kept):
        orders[found.person[rows], place[rows]] = found.treatment[rows]
    treatments = np.unique(found.treatment[dated]).tolist()
    if settings.roles.sequence:
        labels = read_labels(found.table, found.table.column(settings.roles.sequence), settings)
        plans = _plans(found, labels, orders, treatments, settings.reading.orders)
        _require_agreement(found, labels, plans, np.flatnonzero(dated & kept), place)
        orders = np.where(orders == _UNKNOWN, plans[_label_of_each(found, labels)], orders)
    return _named(orders, treated, names, min(len(periods), len(treatments)))


def _printable(found: Allocation, settings: Settings) -> dict[int, str]:
    labels, firsts = found.treatments, np.unique(found.entry, return_index=True)[1]
    sizes = np.bincount(found.treatment[firsts] + 1)[1:]
    called = {labels.find(level): name for level, name in settings.roles.arm_names if name}
    return {code: called.get(code, labels.levels[code]) for code in np.flatnonzero(sizes > FEW_PEOPLE).tolist()}


def _shared_periods(found: Allocation, compared: list[int]) -> Ints:
    """Those that are no slip, though a filter may have set them aside."""
    rows = np.flatnonzero(np.isin(found.treatment, compared) & (found.period >= 0))
    firsts = rows[np.unique(paired_codes(found.person, found.period)[rows], return_index=True)[1]]
    return np.flatnonzero(np.bincount(found.period[firsts]) > FEW_PEOPLE)


def _label_of_each(found: Allocation, labels: Labels) -> Ints:
    given, of_person = labels.codes >= 0, np.full(found.people, -1)
    of_person[found.person[given]] = labels.codes[given]
    return of_person


def _plans(found: Allocation, labels: Labels, orders: Ints, treatments: list[int], given: Orders) -> Ints:
    """(label, period): what the label spells or, if it is a mere code, what most of its people had.

    A further row, the last, is for a blank.
    """
    periods, names = orders.shape[1], [found.treatments.levels[code] for code in treatments]
    label = _label_of_each(found, labels)
    person, period = np.nonzero((orders != _UNKNOWN) & (label >= 0)[:, None])
    votes = np.zeros((len(labels.levels) + 1, periods, len(treatments)), np.intp)
    np.add.at(votes, (label[person], period, np.searchsorted(treatments, orders[person, period])), 1)
    usual = np.where(votes.any(axis=2), votes.argmax(axis=2), _UNKNOWN)
    told = {labels.find(code): " then ".join(order) for code, order in given}
    spelled = [spelled_order(told.get(code, text), names) or () for code, text in enumerate(labels.levels)]
    # "1" or "A" may name the first treatment, or be the code of any order.
    name_the_first = all(order and order[0] == usual[code, 0] for code, order in enumerate(spelled))
    are_codes = any(len(name) == 1 or is_number(name) for name in (*names, *labels.levels))
    for code, order in enumerate(spelled):
        if order and (len(order) == periods or name_the_first or (all(spelled) and not are_codes)):
            usual[code] = [*completed(order, len(names)), *np.full(periods, _UNKNOWN)][:periods]
    return np.asarray(np.array([*treatments, _UNKNOWN])[usual])


def _require_agreement(found: Allocation, labels: Labels, plans: Ints, rows: Ints, place: Ints) -> None:
    label = np.where(labels.codes < 0, _label_of_each(found, labels)[found.person], labels.codes)
    planned = plans[label[rows], place[rows]]
    if not len(wrong := rows[(planned != _UNKNOWN) & (planned != found.treatment[rows])]):
        return
    row, column, names = int(wrong[0]), labels.column.name, found.treatments.levels
    text = (
        f"has {quoted(names[found.treatment[row]])} in period {quoted(found.period_names[found.period[row]])}, in row "
        f"{found.table.rows[row]:,}, but their sequence in {quoted(column)}, {quoted(labels.levels[label[row]])}, has "
        f"{quoted(names[plans[label[row], place[row]]])} there. Correct the sequence, the period or the treatment."
    )
    theirs = [each for each in rows[found.person[rows] == found.person[row]].tolist() if each != row]
    question = fault(found, [*theirs, row], column, text, others_among(found, wrong), "had another order than planned")
    raise QuestionError(
        replace(
            question,
            answers=(set_roles("Go by the periods alone", sequence=None), *question.answers),
            command_line=f"To go by the periods alone, leave out --sequence. {question.command_line}",
        )
    )


def _named(orders: Ints, treated: Bools, names: dict[int, str], length: int) -> Factor:
    """An order is complete with `length` treatments. Those that are stand first."""
    kind = np.zeros(treated.sum(), np.intp)
    for period in orders[treated].T:
        kind = paired_codes(kind, period)
    distinct: list[Order] = list(map(tuple, orders[treated][np.unique(kind, return_index=True)[1]].tolist()))
    complete = [order for order in distinct if len(_known(order)) >= length]
    possible = [order for order in complete if len(set(_known(order))) >= length]  # not one treatment twice
    titles = []
    for order in distinct:
        fitting = {
            _known(each) for each in possible if all(a in (b, _UNKNOWN) for a, b in zip(order, each, strict=True))
        }
        if order in complete or (len(fitting) == 1 and _known(order)):
            whole = _known(order) if order in complete else fitting.pop()
            titles.append((False, ", then ".join(names[code] for code in whole)))
        else:
            titles.append((True, _partly_known(order, names)))
    levels = {title: index for index, (_, title) in enumerate(sorted(set(titles)))}
    codes = np.full(len(treated), -1)
    codes[treated] = np.array([levels[title] for _, title in titles])[kind]
    return Factor("Sequence", tuple(levels), codes)


def _known(order: Order) -> Order:
    return tuple(code for code in order if code != _UNKNOWN)


def _partly_known(order: Order, names: dict[int, str]) -> str:
    places = [*_ORDINALS, *(f"{number}th" for number in range(len(_ORDINALS) + 1, len(order) + 1))]
    known = [f"{names[code]} {place}" for code, place in zip(order, places, strict=False) if code != _UNKNOWN]
    return f"{listed(known)}, the rest unknown" if known else "Order unknown"
