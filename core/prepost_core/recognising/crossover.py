"""Whether each person had every treatment, and which columns hold the treatment, the period and the sequence."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from prepost_core.model.arrays import Floats, Ints
from prepost_core.reading.language.column_names import ARM, PERSONAL, mentions
from prepost_core.reading.table import Column
from prepost_core.recognising.arm_column import likeliest_arm
from prepost_core.recognising.row_order import are_same_people
from prepost_core.recognising.samples import ColumnSample, correlation, share_varying
from prepost_core.recognising.visit_times import moments_of

_PERIOD = re.compile(r"a?p[eé]r[ií]od[eoc]?|periodo|per|prd|период")
# These may as well name the visits of a parallel trial.
_OCCASION = re.compile(r"phase|fase|occasion|session|visit|round|cycle|stage|trial|order|day|night|week|time|timepoint")
_SEQUENCE = re.compile(
    r"s[eé]quen(?:ce|z|za)|secuencia|(?:trt)?seq[pa]?|ord(?:er|re|en|ine)|reihenfolge|volgorde|first"
)

_MOST_LEVELS = 24  # the orders of four treatments
_FEWEST_PEOPLE = 4
_NEARLY_ALL = 0.8  # which leaves room for a slip or two in a small trial
_VARIES = 0.5  # of the people with several rows
_COMPLETE = 1 / 3  # of those who crossed over had every treatment. The rest may have left
_USUAL_LABEL = 0.25  # of the commonest treatment's rows. A rarer label may be a slip
_DIFFERING_FACTS = 1 / 3  # two people differ in sex half of the time, and in age nearly always
_STANDARD_ERRORS = 3.0  # of a correlation, which chance seldom exceeds though several columns are tried
_STANDARD_ERRORS_IN_RUNS = 2.3  # where each ID's rows stand together, which is a sign by itself


@dataclass(frozen=True)
class CrossoverColumns:
    treatment: str
    period: str | None
    sequence: str | None
    same_people: bool  # the periods or the values show it. Otherwise the IDs may only start again in each arm


def named_as_period(column: Column) -> bool:
    return mentions(_PERIOD, column.name)


def find_crossover(
    samples: Sequence[ColumnSample], people: Ints, arm: str | None, arm_is_sure: bool
) -> CrossoverColumns | None:
    """`samples` hold every row of some people, and `people` says whose each is.

    `arm` is the guess for a parallel trial, which may be the sequence.
    """
    rows = _Rows(samples, people)
    treatment = rows.treatment(arm)
    if treatment is None or not rows.had_every(treatment):
        return None
    period = rows.period(treatment)
    if period and not named_as_period(period.column) and rows.orders(treatment, period).nunique() < 2:
        return None  # a single-arm study, whose visits were labelled twice
    sequences = [each.column.name for each in rows.sequences(treatment, period, arm)]
    # Two tasks or two eyes vary within people in a parallel trial too. Its arm is no order of them.
    has_other_arm = arm not in (None, treatment.column.name, *sequences)
    if has_other_arm and (arm_is_sure or not (period and named_as_period(period.column))):
        return None
    return CrossoverColumns(
        treatment.column.name,
        period.column.name if period else None,
        next(iter(sequences), None),
        same_people=period is not None or rows.are_one_persons(treatment),
    )


class _Rows:
    def __init__(self, samples: Sequence[ColumnSample], people: Ints) -> None:
        self._samples, self._people = samples, people
        few_valued = [each for each in samples if 2 <= each.different <= _MOST_LEVELS and not each.dates]
        varying = {each: share_varying(each.labels, people.tolist()) for each in few_valued}
        self._varying = [each for each in few_valued if varying[each] > _VARIES]
        self._constant = [each for each in few_valued if varying[each] < 1 - _NEARLY_ALL]

    def _frame(self, **columns: ColumnSample) -> pd.DataFrame:
        """Each different combination of a person and these labels, where none is blank."""
        frame = pd.DataFrame({name: each.labels for name, each in columns.items()})
        return frame.assign(person=self._people)[(frame != "").all(axis=1)].drop_duplicates()

    def treatment(self, arm: str | None) -> ColumnSample | None:
        possible = [each for each in self._varying if not _says_when(each)]
        by_name = {each.column.name: each for each in possible}
        if arm in by_name:
            return by_name[arm]
        return by_name.get(likeliest_arm(possible, None)[0] or "")

    def had_every(self, treatment: ColumnSample) -> bool:
        """IDs that start again in each centre share an arm half of the time."""
        if share_varying(treatment.labels, self._people.tolist()) < _NEARLY_ALL:
            return False
        given = self._frame(treatment=treatment)
        sizes, each_had = given["treatment"].value_counts(), given["person"].value_counts()
        usual = (sizes >= _USUAL_LABEL * sizes.max()).sum()
        crossed = each_had[each_had > 1]
        return len(crossed) >= _FEWEST_PEOPLE and bool((crossed >= usual).mean() >= _COMPLETE)

    def period(self, treatment: ColumnSample) -> ColumnSample | None:
        """A person has one treatment in each. Unless it is called the period, each treatment is in one of them, too."""
        named = [each for each in self._varying if named_as_period(each.column)]
        occasions = [each for each in self._varying if _says_when(each) and not _has_baseline_label(each)]
        for sample in (*named, *occasions):
            spells = self._frame(treatment=treatment, period=sample)
            once = sample in named or _are_unique(spells[["person", "treatment"]])
            if once and _are_unique(spells[["person", "period"]]):
                return sample
        return None

    def orders(self, treatment: ColumnSample, period: ColumnSample) -> "pd.Series[str]":
        """By person, for those who stayed longest."""
        spells = self._frame(treatment=treatment, period=period).drop_duplicates(["person", "period"])
        by_person = spells.sort_values("period").groupby("person")["treatment"]
        periods = by_person.size()
        return by_person.agg("|".join)[periods >= periods[periods > 1].mode().max()]

    def sequences(self, treatment: ColumnSample, period: ColumnSample | None, arm: str | None) -> list[ColumnSample]:
        """Columns with a label for each order of the treatments. Words come before their codes."""
        named = [each for each in self._constant if mentions(_SEQUENCE, each.column.name)]
        if period is None:
            return named
        grouping = [each for each in self._constant if each.column.name == arm or mentions(ARM, each.column.name)]
        orders = self.orders(treatment, period)
        fitting = [each for each in dict.fromkeys([*named, *grouping]) if self._labels_orders(each, orders)]
        return sorted(fitting, key=lambda each: each.numeric)

    def _labels_orders(self, sample: ColumnSample, orders: "pd.Series[str]") -> bool:
        labels = self._frame(label=sample).groupby("person")["label"].first()
        both = pd.DataFrame({"label": labels, "order": orders}).dropna()
        if len(both) < _FEWEST_PEOPLE:
            return False
        counts = pd.crosstab(both["label"], both["order"]).to_numpy()
        return bool(min(counts.max(axis=0).sum(), counts.max(axis=1).sum()) >= _NEARLY_ALL * len(both))

    def _facts_differ(self) -> bool:
        facts = (each for each in self._samples if PERSONAL.fullmatch(each.column.name.lower()))
        return any(share_varying(each.labels, self._people.tolist()) > _DIFFERING_FACTS for each in facts)

    def are_one_persons(self, treatment: ColumnSample) -> bool:
        """With no period to show it. Where the IDs only start again in each arm, their rows have nothing in common."""
        if self._facts_differ():
            return False
        starts = self._frame(treatment=treatment).sort_values(["person", "treatment"])
        of_person = starts.groupby("person").head(2)
        rows = of_person.index[of_person.duplicated("person", keep=False)].to_numpy()
        first, second = rows[::2], rows[1::2]
        in_runs = np.count_nonzero(np.diff(self._people)) + 1 <= len(np.unique(self._people)) / _NEARLY_ALL
        least = (_STANDARD_ERRORS_IN_RUNS if in_runs else _STANDARD_ERRORS) / math.sqrt(len(first))
        others = [each for each in self._samples if each is not treatment]
        measures = [each.numbers for each in others if each.numeric and not _rises(each.numbers[first])]
        if measures and np.median([correlation(each[first], each[second]) for each in measures]) > least:
            return True
        in_file = np.concatenate(treatment.runs)
        return are_same_people([each.column for each in others], in_file[first], in_file[second])


def _says_when(sample: ColumnSample) -> bool:
    name = sample.column.name
    timely = named_as_period(sample.column) or (mentions(_OCCASION, name) and not mentions(ARM, name))
    return timely or _has_baseline_label(sample)


def _has_baseline_label(sample: ColumnSample) -> bool:
    """In words, since a dose of 0 is a treatment."""
    return any(moment.is_baseline and moment.phase is not None for moment in moments_of(sample.words))


def _are_unique(rows: pd.DataFrame) -> bool:
    return bool(1 - rows.duplicated().sum() / max(rows["person"].nunique(), 1) >= _NEARLY_ALL)


def _rises(numbers: Floats) -> bool:
    """As a counter of the rows does, in each arm alike."""
    return bool((np.diff(numbers) >= 0).all())
