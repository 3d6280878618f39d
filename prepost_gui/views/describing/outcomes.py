"""The measures that were found, and a card for each one that is chosen."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidgetItem, QVBoxLayout

from prepost_core.model.description import Description, OutcomeCandidate
from prepost_core.model.messages.words import count, listed
from prepost_core.model.settings.outcome import Outcome
from prepost_core.model.settings.settings import Settings
from prepost_core.reading.table import Table
from prepost_gui.views.describing import parts
from prepost_gui.views.describing.event_choice import EventChoice
from prepost_gui.views.describing.outcome_card import OutcomeCard
from prepost_gui.widgets.basics import button, describe
from prepost_gui.widgets.controls import Checklist

_LISTED_ROWS = 7


class _Measures(Checklist):
    """A click anywhere on a line ticks it."""

    def __init__(self) -> None:
        super().__init__(_LISTED_ROWS)
        self._when_pressed = Qt.CheckState.Unchecked
        self.itemPressed.connect(self._remember)
        self.itemClicked.connect(self._toggle)

    def _remember(self, item: QListWidgetItem) -> None:
        self._when_pressed = item.checkState()

    def _toggle(self, item: QListWidgetItem) -> None:
        if item.checkState() == self._when_pressed:  # the click missed the box
            ticked = self._when_pressed == Qt.CheckState.Checked
            item.setCheckState(Qt.CheckState.Unchecked if ticked else Qt.CheckState.Checked)

    def fit(self) -> None:
        self.setFixedHeight(min(self.count(), _LISTED_ROWS) * self.sizeHintForRow(0) + 2 * self.frameWidth() + 4)


class OutcomesPart(parts.PagePart):
    begun = Signal(object)  # a card that the user must see
    build_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._table: Table | None = None
        self._settings, self._found = Settings(), Description(0)
        self._offered: tuple[OutcomeCandidate, ...] = ()  # the measures, then the yes/no columns
        self._cards: dict[OutcomeCard, int | None] = {}  # in order, each with its place among the measures
        self._hint = self.add_hint()
        self._search = describe(QLineEdit(placeholderText="Search", clearButtonEnabled=True), "Search the measures")
        self._search.textChanged.connect(self._filter)
        self._measures = describe(_Measures(), "Measures found")
        self._measures.edited.connect(self._tick)
        self._stack = QVBoxLayout()
        self.lines.addWidget(self._search)
        self.lines.addWidget(self._measures)
        self.lines.addLayout(self._stack)
        build = button("Build one from items…", self.build_asked.emit, name="Build an outcome from items")
        self.lines.addWidget(parts.line_of(button("Add an outcome by pairing columns", self._pair_by_hand), build))

    def offer(
        self, table: Table, settings: Settings, found: Description, chosen: list[Outcome], label: str = ""
    ) -> None:
        """With nothing chosen yet, a lone measure is ticked and called `label`. Among several, the user decides."""
        self._table, self._settings, self._found = table, settings, found
        measures, self._offered = found.measures, (*found.measures, *found.yes_no)
        parts.empty(self._stack)
        self._cards = {}
        self._search.clear()
        self._measures.set_options(enumerate([*map(_line, measures), *map(_yes_no_line, found.yes_no)]))
        self._measures.fit()
        self._measures.setVisible(len(measures) > 1 or bool(found.yes_no))
        self._search.setVisible(len(self._offered) > _LISTED_ROWS)
        parts.say(self._hint, _hint(found))
        for outcome in chosen:
            self._add(outcome, self._place_of(outcome), confirmed=True)
        if not chosen and len(measures) < 2:
            first = measures[0].outcome() if measures else Outcome()
            self._add(replace(first, label=label or first.label), 0 if measures else None)
        self._arrange()

    def _place_of(self, outcome: Outcome) -> int | None:
        """A yes/no column may have been given another measure's baseline, so it is known by its follow-up."""
        for place, each in enumerate(self._found.yes_no, len(self._found.measures)):
            if (each.value or each.visits[0]) == (outcome.value or outcome.followup):
                return place
        known_by = outcome.value or outcome.baseline
        same = (place for place, each in enumerate(self._found.measures) if (each.value or each.baseline) == known_by)
        return next(same, None)

    def _add(self, outcome: Outcome, place: int | None, confirmed: bool = False) -> None:
        if self._table is None:
            return
        measure = None if place is None else self._offered[place]
        sure = confirmed or bool(measure and measure.sure)
        event = EventChoice(self._table, self._settings, outcome, confirmed)
        card = OutcomeCard(self._table, self._found, outcome, measure.visits if measure else (), sure, event)
        card.changed.connect(self.changed)
        card.grown.connect(partial(self.begun.emit, card))
        card.promoted.connect(partial(self._promote, card))
        card.removed.connect(partial(self._remove, card))
        self._cards[card] = place
        self._arrange()

    def _tick(self, places: tuple[int, ...]) -> None:
        for card, place in list(self._cards.items()):
            if place is not None and place not in places:
                self._remove(card)
        for place in set(places) - set(self._cards.values()):
            for blank in [card for card in self._cards if card.outcome() == Outcome()]:
                self._remove(blank)
            self._add(self._offered[place].outcome(), place)
            card = next(reversed(self._cards))
            if len(self._cards) == 1 or card.unanswered():
                self.begun.emit(card)

    def _pair_by_hand(self) -> None:
        self._add(Outcome(), None)
        self.begun.emit(next(reversed(self._cards)))

    def _promote(self, card: OutcomeCard) -> None:
        self._cards = {card: self._cards[card]} | self._cards
        self._arrange()

    def _remove(self, card: OutcomeCard) -> None:
        del self._cards[card]
        self._stack.removeWidget(card)
        card.hide()
        card.deleteLater()
        self._measures.setVisible(bool(self._offered))
        self._arrange()

    def _arrange(self) -> None:
        for index, card in enumerate(self._cards):
            self._stack.insertWidget(index, card)
            card.number(index)
        self._measures.show_value([place for place in self._cards.values() if place is not None])
        self.changed.emit()

    def _filter(self, text: str) -> None:
        words = text.casefold().split()
        for row, measure in enumerate(self._offered[: self._measures.count()]):
            said = " ".join([measure.name, measure.label, measure.baseline, *measure.visits]).casefold()
            self._measures.setRowHidden(row, not all(word in said for word in words))

    def unanswered(self) -> str | None:
        if not self._cards:
            return "tick an outcome"
        return next(filter(None, (card.unanswered() for card in self._cards)), None)

    def applied(self, settings: Settings) -> Settings:
        return replace(settings, outcomes=tuple(card.outcome() for card in self._cards) or (Outcome(),))


def _hint(found: Description) -> str:
    if len(found.measures) > 1:
        return f"{count(len(found.measures), 'measure')} were found. Tick your primary outcome first, then any others."
    if found.measures:
        return "Tick any yes/no column that is an outcome too." if found.yes_no else ""
    unpaired = "The columns' names do not say which belong together. Choose them here"
    return f"{unpaired}, or tick a yes/no column." if found.yes_no else f"{unpaired}."


def _yes_no_line(column: OutcomeCandidate) -> str:
    name = f"{column.name} ({column.label})" if column.label not in ("", column.name) else column.name
    return f"{name}:  yes/no"


def _line(measure: OutcomeCandidate) -> str:
    name = f"{measure.name} ({measure.label})" if measure.label else measure.name
    visits = f"{measure.baseline}, then {listed(measure.visits, 5)}"
    return f"{name}:  {visits}" if name else visits
