"""One outcome of a trial as validated arrays, one entry per person."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from prepost_core.model.arrays import Bools, Floats, Ints
from prepost_core.model.contrasts import Contrast, Family, against_control
from prepost_core.model.measures.scales import AS_MEASURED, Scale
from prepost_core.model.messages.notes import Note
from prepost_core.model.settings.plan import Outline
from prepost_core.model.settings.responder import Responder

AVERAGE = "average"
_FEW_VALUES = 4  # of so few, any measure may show only two different ones

At = int | None  # a follow-up's index, or None for the average of them all


@dataclass(frozen=True, eq=False)
class Covariate:
    name: str
    values: Floats  # NaN where missing
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Factor:
    name: str
    levels: tuple[str, ...]  # each occurs at least once
    codes: Ints  # index into levels, -1 where missing


@dataclass(frozen=True, eq=False)
class Clusters:
    name: str  # as displayed
    codes: Ints  # from 0. A person with a blank is a cluster of one
    randomized: bool = True  # if not, people were randomized singly and then treated in these groups


@dataclass(frozen=True, eq=False)
class Pairing:
    """Each person had every treatment. The trial's arms are then the treatments, and an entry of its arrays is one
    person under one of them. Those who are left out or excluded are still whole people.

    Someone who had only treatments that are not compared has no entry, and a sequence's people may all be excluded.
    """

    person: Ints  # of each entry, from 0
    periods: Factor | None  # of each entry, with its levels in time order
    sequences: Factor  # of each person: the order of their treatments. Without periods there is one, of everyone
    cut_short: int = 0  # people who stay, though a filter took some of their values
    had_others: Bools | None = None  # which people also had a treatment that is not compared

    @property
    def people(self) -> int:
        return len(self.sequences.codes)

    def having(self, entries: Bools) -> Bools:
        """Which people have any of these entries."""
        return np.asarray(np.bincount(self.person[entries], minlength=self.people) > 0)

    def by_sequence(self, people: Bools) -> tuple[int, ...]:
        return tuple(np.bincount(self.sequences.codes[people], minlength=len(self.sequences.levels)).tolist())


@dataclass(frozen=True, eq=False)
class Event:
    """What makes an outcome yes/no. The trial's follow-ups are then 1 for the event and 0 for none."""

    value: str = ""  # the one of a column's two values that is the event, as displayed
    at_baseline: bool = False  # the baseline is yes/no too, and coded alike. Otherwise it is a number
    responder: Responder | None = None
    numbers: Floats | None = None  # (visit, person): the follow-ups that the responder rule was applied to


@dataclass(frozen=True)
class Stratifier:
    """A column that the randomization was stratified by."""

    name: str  # as displayed
    is_baseline: bool = False  # of this outcome


@dataclass(frozen=True)
class Visit:
    name: str  # as displayed
    time: float | None = None  # in a unit that all the outcome's visits share, if their names give it
    spoken: str = ""  # in a sentence, such as "12 weeks" for the column "pain_12wk"


@dataclass(frozen=True, eq=False)
class LeftOut:
    """People in the file who belong to none of the arms compared."""

    reason: str  # such as "no arm recorded" or "in another arm (Diet)"
    rows: Ints  # one per person


@dataclass(frozen=True)
class Excluded:
    """People of the arms compared whom a filter or an exclusion removed. They are in none of the Trial's arrays."""

    reason: str  # it holds no ID
    sizes: tuple[int, ...]  # by arm or, with a pairing, by sequence
    by_choice: bool = True  # if not, they only lack the rows that were picked, and have nothing to analyse
    clusters: tuple[int, ...] = ()  # by arm, if any: those that lost their last person for this reason
    off_protocol: bool = False  # they are left out of the per-protocol analysis only


@dataclass(frozen=True, eq=False)
class OffProtocol:
    """People whom the per-protocol analysis leaves out for one reason. Nobody has two."""

    reason: str  # it holds no ID
    people: Bools  # like the Trial's arrays


@dataclass(frozen=True, eq=False)
class Trial:
    """Everyone in the arms compared, with or without values. The control and another arm have a follow-up value."""

    arms: tuple[str, ...]  # as displayed, the control first
    arm: Ints  # index into arms
    baseline: Floats  # finite, or NaN where missing
    followups: Floats  # (visit, person), likewise
    rows: Ints  # as the spreadsheet numbers them; in a long layout, the person's first row
    visits: tuple[Visit, ...] = (Visit("follow-up"),)  # the follow-ups, in time order
    primary_visit: At = 0
    baseline_visit: Visit | None = Visit("baseline")  # with None, the outcome has no baseline, and all of it is NaN
    covariates: tuple[Covariate, ...] = ()
    factors: tuple[Factor, ...] = ()
    subgroup: Factor | None = None
    clusters: Clusters | None = None
    left_out: tuple[LeftOut, ...] = ()
    notes: tuple[Note, ...] = ()  # what was assumed or decided on the way from the file
    excluded: tuple[Excluded, ...] = ()
    everyone: "Trial | None" = None  # with those excluded by choice put back, if their data allow it
    off_protocol: tuple[OffProtocol, ...] | None = None  # None unless a per-protocol analysis was asked for
    discards_values: bool = False  # a filter took some observed values of people who stay
    preparation: tuple[str, ...] = ()  # sentences for the methods text: rows picked, columns built, sheets joined
    holds_filled_in: bool = False  # some of the file's values were carried forward or imputed before it was saved
    characteristics: tuple[Covariate | Factor, ...] = ()  # for Table 1 alone
    stratified_by: tuple[Stratifier, ...] = ()
    chosen_family: Family | None = None  # by default each arm is compared with the control
    scale: Scale = AS_MEASURED  # of the baseline and follow-ups. Only the analysis puts them on another
    event: Event | None = None
    pairing: Pairing | None = None

    @property
    def removed_by_choice(self) -> int:
        """With any, the analysis is not by intention to treat."""
        cut_short = self.pairing.cut_short if self.pairing else 0
        return cut_short + sum(sum(group.sizes) for group in self.excluded if group.by_choice)

    @property
    def keeps_everyone(self) -> bool:
        """Whether no person and no value was set aside by choice, as intention to treat asks."""
        return not (self.removed_by_choice or self.discards_values)

    @property
    def clusters_excluded(self) -> tuple[int, ...]:
        """By arm: those that were left with nobody, and so are in none of the arrays."""
        emptied = [group.clusters for group in self.excluded if group.clusters]
        return tuple(sum(each[arm] for each in emptied) for arm in range(len(self.arms)))

    @property
    def observed(self) -> str:
        """What a report calls the values that are not missing."""
        return "recorded" if self.holds_filled_in else "observed"

    @property
    def size(self) -> int:
        return len(self.arm)

    @property
    def adjusters(self) -> list[str]:
        """The names of the covariates and factors."""
        return [*(each.name for each in self.covariates), *(each.name for each in self.factors)]

    @property
    def has_baseline(self) -> bool:
        return self.baseline_visit is not None

    @property
    def lacks_baseline(self) -> Bools:
        """Nobody does, if the outcome has none."""
        return np.isnan(self.baseline) & self.has_baseline

    @property
    def incomplete(self) -> Bools:
        """Who lacks the baseline or the primary follow-up."""
        return self.lacks_baseline | np.isnan(self.followup)

    @cached_property
    def outline(self) -> Outline:
        return Outline(
            followups=len(self.visits),
            clustered=self.clusters is not None,
            average=self.primary_visit is None,
            has_baseline=self.has_baseline,
            has_covariates=bool(self.adjusters),
            within_person=self.pairing is not None,
            several_treatments=len(self.arms) > 2,
            yes_no=self.event is not None,
            by_rule=self.responder is not None,
        )

    @property
    def responder(self) -> Responder | None:
        return self.event.responder if self.event else None

    def as_numbers(self) -> "Trial":
        """The outcome before any responder rule was applied to it."""
        if self.event is None or self.event.numbers is None:
            return self
        return replace(self, followups=self.event.numbers, event=None, scale=AS_MEASURED)

    @cached_property
    def family(self) -> Family:
        return self.chosen_family or against_control(self.arms)

    @cached_property
    def compares_with_control(self) -> bool:
        """Whether the contrasts are each arm against the control, so that an arm's name is enough for one."""
        return self.contrasts == against_control(self.arms).contrasts

    @property
    def contrasts(self) -> tuple[Contrast, ...]:
        return self.family.contrasts

    @property
    def times(self) -> list[At]:
        """Each follow-up and, if there are several, their average. Yes and no have no average."""
        followups: list[At] = list(range(len(self.visits)))
        return [*followups, None] if len(followups) > 1 and not self.event else followups

    @cached_property
    def in_arm(self) -> Bools:
        """(arm, person)"""
        return np.asarray(self.arm == np.arange(len(self.arms))[:, None])

    @cached_property
    def followup(self) -> Floats:
        """What the primary analysis compares."""
        return values_at(self.followups, self.primary_visit)

    @cached_property
    def two_values(self) -> tuple[float, float] | None:
        """The lower and the higher, if the follow-ups hold no others."""
        if self.event:
            return 0.0, 1.0
        values = self.followups[~np.isnan(self.followups)]
        if len(values) <= _FEW_VALUES:
            return None
        low, high = float(values.min()), float(values.max())
        return (low, high) if low < high and ((values == low) | (values == high)).all() else None

    @cached_property
    def unadjusted(self) -> "Trial":
        """For the methods that take no covariates. It leaves out all that a choice of covariates changes."""
        return replace(self, covariates=(), factors=(), characteristics=(), notes=(), everyone=None)

    def on_scale(self, scale: Scale) -> "Trial":
        if scale == self.scale == AS_MEASURED:
            return self
        baseline, followups = scale.link.positions(self.baseline), scale.link.positions(self.followups)
        return replace(self, baseline=baseline, followups=followups, scale=scale)

    def of_people(self, people: Bools) -> "Trial":
        """Arms that are left with nobody go, as do the contrasts and the columns that no model uses."""
        present, arm = np.unique(self.arm[people], return_inverse=True)
        event = self.event
        if event and event.numbers is not None:
            event = replace(event, numbers=event.numbers[:, people])
        return replace(
            self,
            event=event,
            arms=tuple(self.arms[index] for index in present),
            arm=arm,
            baseline=self.baseline[people],
            followups=self.followups[:, people],
            rows=self.rows[people],
            covariates=tuple(replace(each, values=each.values[people]) for each in self.covariates),
            factors=tuple(replace(each, codes=each.codes[people]) for each in self.factors),
            characteristics=(),
            chosen_family=None,
            subgroup=self.subgroup and replace(self.subgroup, codes=self.subgroup.codes[people]),
            clusters=self.clusters and replace(self.clusters, codes=self.clusters.codes[people]),
        )

    def visit_name(self, at: At) -> str:
        return AVERAGE if at is None else self.visits[at].name

    def when(self, at: At) -> str:
        """As the report says it."""
        return "for the average" if at is None else f"at {self.visits[at].spoken or self.visits[at].name}"

    def sizes(self, people: Bools) -> tuple[int, ...]:
        """How many of these people each arm has."""
        return tuple(int(np.count_nonzero(members & people)) for members in self.in_arm)


def values_at(followups: Floats, at: At) -> Floats:
    """From (..., visit, person). Only someone with every follow-up has an average."""
    return np.asarray(followups.mean(axis=-2)) if at is None else followups[..., at, :]
