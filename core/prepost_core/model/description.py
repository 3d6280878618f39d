"""What was recognised in a table: the offer on the page "Describe your trial"."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Measure:
    """In a long layout `value` is its column, and the baseline is a visit or a column of its own."""

    name: str
    baseline: str
    visits: tuple[str, ...]  # the follow-ups, in time order
    value: str | None = None
    sure: bool = False  # the names leave no doubt which is the baseline
    label: str = ""  # what the file says about it


@dataclass(frozen=True)
class Layout:
    """With `time` set there is a row for each visit."""

    id: str | None = None
    time: str | None = None
    sure: bool = True
    parameter: str | None = None  # where one column holds several measures, the column that tells them apart


@dataclass(frozen=True)
class ArmSize:
    label: str
    people: int
    stray: bool = False  # so few people that it may be a typing error


@dataclass(frozen=True)
class Description:
    people: int
    layout: Layout = Layout()
    arm: str | None = None  # the likeliest column
    arm_is_sure: bool = False
    arms: tuple[ArmSize, ...] = ()
    control: str | None = None  # only if its label says so
    cluster: str | None = None  # a column whose units may be what was randomized
    measures: tuple[Measure, ...] = ()  # the likeliest outcomes first
    visits: tuple[str, ...] = ()  # every label of the visit column, in time order
    parameters: tuple[str, ...] = ()  # the labels of the layout's parameter column
