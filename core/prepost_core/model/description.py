"""What was recognised in a table: the offer on the page "Describe your trial"."""

from dataclasses import dataclass

from prepost_core.model.messages.words import people
from prepost_core.model.settings.filters import Filter
from prepost_core.model.settings.outcome import MAX_FOLLOWUPS, Outcome
from prepost_core.model.settings.roles import MAX_ARMS


@dataclass(frozen=True)
class OutcomeCandidate:
    """In a long layout `value` is its column, and the baseline is a visit or a column of its own."""

    name: str
    baseline: str  # empty if it has none
    visits: tuple[str, ...]  # the follow-ups, in time order
    value: str | None = None
    sure: bool = False  # the names leave no doubt which is the baseline
    label: str = ""  # what the file says about it

    def outcome(self) -> Outcome:
        """With every follow-up that fits, and the last as primary."""
        visits = (*self.visits[:-1][: MAX_FOLLOWUPS - 1], self.visits[-1])
        baseline = self.baseline or None
        if len(visits) == 1:
            return Outcome(baseline, visits[0], self.value)
        return Outcome(baseline, visits[-1], self.value, label="" if self.value else self.name, visits=visits)


@dataclass(frozen=True)
class Layout:
    """With `time` set there is a row for each visit."""

    id: str | None = None
    time: str | None = None
    sure: bool = True
    parameter: str | None = None  # where one column holds several measures, the column that tells them apart
    within_person: bool = False  # each person had every treatment, and has rows under each
    period: str | None = None
    sequence: str | None = None
    ids_may_restart: bool = False  # nothing but the order of its rows shows that an ID is one person

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.id, self.time, self.parameter, self.period, self.sequence)))


@dataclass(frozen=True)
class RowChoice:
    text: str
    filter: Filter
    usual: bool  # ticked at first


@dataclass(frozen=True)
class ArmSize:
    label: str
    people: int
    stray: bool = False  # so few people that it may be a typing error


@dataclass(frozen=True)
class Description:
    people: int  # with an arm, if any column holds the arms
    layout: Layout = Layout()
    arm: str | None = None  # the likeliest column
    arm_is_sure: bool = False
    arms: tuple[ArmSize, ...] = ()
    control: str | None = None  # only if its label says so
    cluster: str | None = None  # a column whose units may be what was randomized
    measures: tuple[OutcomeCandidate, ...] = ()  # the likeliest outcomes first
    visits: tuple[str, ...] = ()  # every label of the visit column, in time order
    parameters: tuple[str, ...] = ()  # the labels of the layout's parameter column
    row_choices: tuple[RowChoice, ...] = ()
    without_arm: int = 0  # further people, whom no analysis counts
    yes_no: tuple[OutcomeCandidate, ...] = ()  # other columns of two values, which raise no doubt

    @property
    def head_count(self) -> str:
        return (
            f"{people(self.people)} (and {self.without_arm:,} with no arm)" if self.without_arm else people(self.people)
        )

    @property
    def arms_are_clear(self) -> bool:
        plain = 2 <= len(self.arms) <= MAX_ARMS and not any(arm.stray for arm in self.arms)
        return plain and self.arm_is_sure and self.control is not None

    @property
    def in_doubt(self) -> bool:
        """Whether the user must decide anything, such as which of several outcomes or visits is primary."""
        one_pair = len(self.measures) == 1 and self.measures[0].sure and len(self.measures[0].visits) == 1
        rows_are_clear = self.layout.sure and not self.layout.parameter and not self.row_choices
        design_is_clear = self.cluster is None and not self.layout.within_person
        return not (self.arms_are_clear and design_is_clear and one_pair and rows_are_clear)
