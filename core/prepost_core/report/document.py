"""A report as plain text, tables and figure data. Every string is literal text, never markup."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from prepost_core.model.later import Later
from prepost_core.model.messages.questions import Answer

# The sections that a user may leave out of an export. The summary and the provenance always stay.
MAIN_SECTIONS = {
    "secondary": "More on the secondary outcomes",
    "participants": "Who was analysed",
    "baseline": "Baseline characteristics",
    "results": "Results at each visit",
    "populations": "With and without the people left out",
    "periods": "Results by treatment and by participant",
    "changes": "Change within each arm",
    "events": "Risks, odds and number needed to treat",
    "panels": "The outcomes side by side",
    "means": "The outcome by arm",
    "over-time": "Over time",
    "group-by-time": "Group by time (repeated-measures ANOVA)",
    "manuscript": "Paragraphs for a manuscript",
}
APPENDIX_SECTIONS = {
    "primary": "The primary comparison",
    "attendance": "More on the data",
    "missing": "Missing follow-up values",
    "subgroups": "Subgroups (exploratory)",
    "methods": "All methods",
    "figures": "Figures",
    "checks": "Checks on the model",
    "models": "Model details",
    "overview": "The secondary outcomes",
}
OPTIONAL_SECTIONS = MAIN_SECTIONS | APPENDIX_SECTIONS


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["finding", "body", "small", "heading"] = "body"


@dataclass(frozen=True)
class Remark:
    text: str
    lead: str = ""  # a few words in bold before it
    warning: bool = False
    remedy: Answer | None = field(default=None, compare=False)  # for a button in the window, never exported
    command_line: str = ""  # the same for a terminal
    about: str = ""  # the outcomes that it concerns, if the report has several

    @property
    def opening(self) -> str:
        """A warning says so in words, as well as by colour."""
        if self.about:
            return f"{'Caution' if self.warning else 'Note'} ({self.about})."
        if not self.warning:
            return self.lead
        return f"Caution: {self.lead.lower()}" if self.lead else "Caution."


@dataclass(frozen=True)
class Remarks:
    title: str
    items: Sequence[Remark]
    grave: bool = False  # they stand beside the finding


@dataclass(frozen=True)
class Cell:
    text: str
    numbers: tuple[float | None, ...] = ()  # unrounded, for a spreadsheet: one for each part of the heading
    indent: int = 0  # in steps, as a level stands beneath its factor
    outcome: int | None = None  # the one that it names, to whose results a click in the window leads


@dataclass(frozen=True)
class Heading:
    text: str
    parts: tuple[str, ...] = ()  # the names of the numbers in its cells, if they hold several
    numeric: bool = True
    over: str = ""  # a heading above it, which runs across its neighbours that have the same

    @property
    def in_full(self) -> str:
        return f"{self.over},\n{self.text}" if self.over else self.text


@dataclass(frozen=True)
class TableBlock:
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    footnotes: Sequence[str] = ()
    emphasised: Sequence[int] = ()
    continues: bool = False  # further columns of the table before it, under the same number
    numbered: bool = True  # the summary's is not, so that Tables 1 and 2 are a manuscript's
    subheadings: Sequence[int] = ()  # rows whose first cell runs on across the empty ones, and heads the rows beneath

    def texts(self) -> list[list[str]]:
        """The headings, then each row."""
        return [[heading.in_full for heading in self.headings], *([cell.text for cell in row] for row in self.rows)]


@dataclass(frozen=True)
class Style:
    """Series differ in symbol or dash as well as colour, so a grey printer keeps them apart."""

    colour: str
    on_dark: str
    symbol: Literal["circle", "triangle", "square", "diamond", "nabla", "star"] = "circle"
    dash: Literal["solid", "dashed", "dotted", "dash-dotted"] = "solid"
    hollow: bool = False


@dataclass(frozen=True)
class Layer:
    kind: Literal["points", "line", "segments", "area"]  # segments join the points two by two
    x: Sequence[float]
    y: Sequence[float]
    style: Style
    size: float = 1.0  # of symbols or of the line, against the usual
    rows: Sequence[int] = ()  # each point's row in the file: for the window alone, never exported


@dataclass(frozen=True)
class Axis:
    label: str
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]
    named: bool = False  # the ticks are names, so none may be left out


@dataclass(frozen=True)
class Chart:
    id: str
    title: str
    caption: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    legend: Sequence[tuple[str, Style]] = ()
    values: Sequence[tuple[float, str]] = ()  # a forest plot's figures, to the right of each row
    counts: Sequence[tuple[str, Sequence[str]]] = ()  # each arm's number with data, beneath each tick
    right: Axis | None = None  # a second vertical axis. Its ticks are at heights on the first
    small: bool = False  # two fit side by side on a page
    shows: str = ""  # its main figures in words, where `values` do not give them

    @property
    def description(self) -> str:
        """For a reader who cannot see it."""
        names = dict(self.y.ticks)
        rows = (f"{names[height]}: {text}." for height, text in reversed(self.values))
        sides = ("Horizontal", self.x), ("Vertical", self.y), ("Right", self.right)
        axes = (f"{side} axis: {axis.label}." for side, axis in sides if axis and axis.label)
        series = f"Series: {', '.join(name for name, _ in self.legend)}." if self.legend else ""
        return " ".join(filter(None, (f"{self.title}.", *axes, series, self.shows, *rows)))


@dataclass(frozen=True)
class Sheet:
    """Small charts that make one figure. Each is drawn under its letter and title, and they share one legend."""

    id: str
    title: str
    caption: str
    panels: Sequence[Chart]
    legend: Sequence[tuple[str, Style]]
    across: int  # panels in a row of a full page

    @property
    def plots(self) -> Sequence["Chart | Sheet"]:
        """As the window offers it. Panels with captions of their own only share a figure to save paper."""
        return self.panels if self.panels[0].caption else [self]

    @property
    def description(self) -> str:
        return " ".join((f"{self.title}.", *(panel.description for panel in self.panels)))


@dataclass(frozen=True)
class Flow:
    """Participant flow: everyone, those set aside, then each arm's boxes from the top down."""

    title: str
    caption: str
    everyone: str
    aside: str
    rows_of_arms: Sequence[Sequence[Sequence[str]]]  # as many arms to a row as fit across a page
    id: str = "flow"

    @property
    def description(self) -> str:
        boxes = self.everyone, self.aside, *(box for row in self.rows_of_arms for arm in row for box in arm)
        return ". ".join(text.replace("\n", "; ") for text in (self.title, *boxes) if text) + "."


Figure = Chart | Sheet | Flow
Block = Paragraph | Remarks | TableBlock | Figure


class Deferred(Later[Sequence[Block]], Sequence[Block]):
    """Blocks that are made when they are first read. There must be at least one."""

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)

    def __len__(self) -> int:
        return len(self.get())

    def __getitem__(self, index: Any) -> Any:
        return self.get()[index]


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: Sequence[Block]
    outcome: int | None = None  # which outcome it is about; None for the whole study
    appendix: bool = False  # these follow all the others
    # The shortest report that prints it. The window and a workbook have room for every section.
    printed: Literal["always", "with every outcome", "never"] = "always"

    @property
    def is_made(self) -> bool:
        return not isinstance(self.blocks, Deferred) or self.blocks.is_made


@dataclass(frozen=True)
class Document:
    title: str
    byline: Sequence[str]
    sections: Sequence[Section]
    footer: str
    paper: str = "a4"

    def blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)


def text_heading(text: str) -> Heading:
    return Heading(text, numeric=False)


def facts_table(title: str, facts: Sequence[tuple[str, str]]) -> TableBlock:
    return TableBlock(
        title, [text_heading("Item"), text_heading("Value")], [[Cell(name), Cell(text)] for name, text in facts]
    )
