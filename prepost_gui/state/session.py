"""The window's state. It is no widget: panels edit it, and views show it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from prepost_core.model.progress import Progress
from prepost_gui.state.jobs import Jobs
from prepost_gui.state.moment import Moment
from prepost_gui.state.origin import Origin

if TYPE_CHECKING:
    from prepost_core.analysis.findings import Findings
    from prepost_core.model.messages.questions import Answer, Question
    from prepost_core.model.settings.outcome import Outcome
    from prepost_core.model.settings.settings import Settings
    from prepost_core.model.source import Source
    from prepost_core.model.trial import Trial
    from prepost_core.reading.table import Table
    from prepost_core.report.document import Document
    from prepost_gui.state.work import Computed, Loaded

_CHOSEN_AFRESH = "The columns were chosen afresh, without your earlier choices. Undo brings those back."


class Session(QObject):
    opened = Signal()  # other data took the place of the old
    open_failed = Signal(str)
    tab_wanted = Signal(str)  # the one that will hold the answer to the change just made
    section_wanted = Signal(str)  # of the results on show, by its id
    outcomes_wanted = Signal()  # their grid, on the page "Describe your trial"
    changed = Signal()  # anything at all: settings, results, or being busy

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = Jobs(self)
        self.loaded: Loaded | None = None
        self.computed: Computed | None = None  # the latest, which may be out of date
        self.problem: Question | None = None
        self.doubts: dict[str, Question] = {}
        self.outcome_index = 0
        self.loading = False
        self.stopped = False
        self.study_path: Path | None = None
        self._saved: tuple[Source, Settings] | None = None
        self.notice = ""  # what the last change did that the user might not expect
        self._asked_to_describe = False
        self._compares_methods = False
        self._built: tuple[object, Table] | None = None
        self._past: list[Moment] = []
        self._future: list[Moment] = []
        self._waiting: Callable[[], object] | None = None

    @cached_property
    def settings(self) -> Settings:
        """Until some are assigned. Building their classes would slow the welcome page, which needs none."""
        from prepost_core.model.settings.settings import Settings

        return Settings()

    @property
    def table(self) -> Table | None:
        """With the columns that the settings build."""
        if not (self.loaded and self.settings.roles.recipes):
            self._built = None
            return self.loaded.table if self.loaded else None
        from prepost_core.preparing.derived.built_columns import bearing_on_values, with_built_columns

        key = self.loaded.table, bearing_on_values(self.settings)
        if self._built is None or self._built[0] != key:
            self._built = key, with_built_columns(self.loaded.table, self.settings)
        return self._built[1]

    @property
    def current(self) -> Computed | None:
        """The results, if they are those of the data and settings on show."""
        done = self.computed
        fresh = done and self.loaded and done.table is self.loaded.table and done.settings == self.settings
        return done if fresh and not (self.jobs.running or self._lacks_methods) else None

    @property
    def _out_of_sight(self) -> set[int]:
        """The outcomes of which the window shows one method alone. An export fits their others for itself."""
        if self._compares_methods:
            return set()
        return set(range(1, len(self.settings.outcomes))) - {self.outcome_index}

    @property
    def _lacks_methods(self) -> bool:
        return bool(self.computed and self.computed.findings and self.computed.findings.put_off - self._out_of_sight)

    @property
    def findings(self) -> Findings | None:
        return self.current.findings if self.current and not self.in_doubt else None

    @property
    def document(self) -> Document | None:
        return self.current.document if self.current and not self.in_doubt else None

    @property
    def describing(self) -> bool:
        """Whether the page "Describe your trial" stands in for the results."""
        if self.table is None or self.table.obstacle:
            return False
        roles = self.settings.roles
        # A newly chosen arm column first gets its chance to name its own control.
        tried = self.computed is not None and self.computed.settings.roles.arm == roles.arm
        return self._asked_to_describe or (not roles.control and (not roles.arm or tried))

    @property
    def in_doubt(self) -> bool:
        """Then no estimate is shown or exported."""
        return self.describing or "pair" in self.doubts

    @property
    def trial(self) -> Trial | None:
        """That of the outcome on show, as last built. It is for counts that should not flicker, not for results."""
        analyses = self.computed.findings.analyses if self.computed and self.computed.findings else ()
        return analyses[self.outcome_index].trial if self.outcome_index < len(analyses) else None

    @property
    def outcome(self) -> Outcome:
        return self.settings.outcomes[self.outcome_index]

    @property
    def unsaved(self) -> bool:
        return self.loaded is not None and self._saved != (self.loaded.table.source, self.settings)

    @property
    def data_unsaved(self) -> bool:
        return not (self._saved and self.table and self._saved[0] == self.table.source)

    @property
    def ready(self) -> bool:
        return self.loaded is not None and not self.loading

    @property
    def can_count_responders(self) -> bool:
        if not self.ready or self.describing:
            return False
        return bool(self.outcome.followups) and not (self.outcome.is_yes_no or self.settings.roles.within_person)

    @property
    def has_results(self) -> bool:
        """Or is about to."""
        return self.ready and not self.describing and (self.jobs.running or self.findings is not None)

    @property
    def can_undo(self) -> bool:
        return self.ready and bool(self._past)

    @property
    def can_redo(self) -> bool:
        return self.ready and bool(self._future)

    def open(self, origin: Origin, settings: Settings, restoring: bool = False) -> None:
        """What was open stays open if this fails or is cancelled."""

        def read(progress: Progress) -> Loaded:
            from prepost_gui.state import work

            return work.load(origin, settings, restoring, {}, progress)

        def arrived(loaded: Loaded) -> None:
            self._past, self._future, self.outcome_index, self.notice = [], [], 0, ""
            self._asked_to_describe = False
            self.study_path = origin.path if loaded.study else None
            # A file that was only opened is no work to lose. Pasted cells are.
            recoverable = (origin.path or origin.synthetic) and not restoring
            self._saved = (loaded.table.source, loaded.settings) if recoverable else None
            self._adopt(loaded)
            self.opened.emit()

        self._load(read, arrived, self._refused)

    def reload(self, origin: Origin) -> None:
        old, settings = self.loaded, self.settings
        judged_afresh = "joined files", "reloaded"
        doubts = {about: doubt for about, doubt in self.doubts.items() if about not in judged_afresh}

        def read(progress: Progress) -> Loaded:
            from prepost_gui.state import work

            if old:
                return work.reload(origin, old, settings, progress)
            return work.load(origin, settings, False, {}, progress)

        def arrived(loaded: Loaded) -> None:
            self._remember(old)
            self._adopt(replace(loaded, doubts=loaded.doubts | doubts))

        self._load(read, arrived, self._refused)

    def guess_layout(self, long: bool) -> None:
        if not (loaded := self.loaded):
            return
        from prepost_gui.state import work

        def arrived(guessed: Loaded) -> None:
            self._remember()
            self.notice = _CHOSEN_AFRESH
            self._adopt(guessed)

        settings = self.settings
        self._load(lambda _: work.guessed(loaded, settings, long), arrived, self._refused)

    def edit(self, settings: Settings) -> None:
        if settings != self.settings:
            self._remember()
            from prepost_gui.state.belongings import without_leftovers

            settings, self.notice = without_leftovers(self.settings, settings, self.table)
            self._apply(settings)

    def describe_trial(self, wanted: bool = True) -> None:
        self._asked_to_describe = wanted
        self.changed.emit()

    def show_all_outcomes(self) -> None:
        self.describe_trial()
        self.outcomes_wanted.emit()

    def accept_description(self, settings: Settings) -> None:
        """The page showed all of these together, so none is a leftover."""
        self._asked_to_describe = False
        if settings != self.settings:
            self._remember()
            from prepost_gui.state.belongings import suited_to_design

            settings, self.notice = suited_to_design(settings)
            old = self.settings
            same_columns = list(map(_columns_of, old.outcomes)) == list(map(_columns_of, settings.outcomes))
            if not (same_columns and old.roles == settings.roles):  # else its fits may serve again
                self.computed, self.outcome_index = None, 0
        self._apply(settings)

    def answer(self, about: str, answer: Answer) -> None:
        """One step for Undo, even if it only confirms a guess."""
        settings = answer.apply(self.settings)
        if settings == self.settings and about in self.doubts:
            self._remember()
        self.edit(settings)
        self.settle_doubt(about)

    def remark(self, text: str) -> None:
        """Says why a change was refused, or what else it changed."""
        self.notice = text
        self.changed.emit()

    def edit_outcome(self, **changes: object) -> None:
        self.edit(self.settings.with_outcome(self.outcome_index, **changes))

    def select_outcome(self, index: int) -> None:
        self.outcome_index = index
        self._turn()

    def compare_methods(self, on_show: bool) -> None:
        """Those of all the outcomes."""
        if on_show != self._compares_methods:
            self._compares_methods = on_show
            self._turn()

    def _turn(self) -> None:
        """To other results of the same settings."""
        if self.current:  # though the job for those last in view was cancelled
            self.stopped = False
        if self._lacks_methods and not (self.jobs.running or self.stopped):
            self.refresh()
        else:
            self.changed.emit()

    def undo(self) -> None:
        self._travel(self._past, self._future)

    def redo(self) -> None:
        self._travel(self._future, self._past)

    def _travel(self, source: list[Moment], other: list[Moment]) -> None:
        if not source:
            return
        moment = source.pop()
        other.append(self._now(self.loaded if moment.loaded else None))
        if moment.loaded:
            self.loaded, self.computed = moment.loaded, None
        self.settings, self.doubts, self.outcome_index = moment.settings, dict(moment.doubts), moment.outcome_index
        self.notice, self._asked_to_describe = "", False
        self.refresh(as_it_was=True)

    def settle_doubt(self, about: str) -> None:
        self.doubts.pop(about, None)
        self.changed.emit()

    def mark_saved(self, path: Path, table: Table, settings: Settings) -> None:
        self.study_path, self._saved = path, (table.source, settings)
        self.changed.emit()

    def when_idle(self, action: Callable[[], object]) -> None:
        """So that an export asked for just after a change waits for its results."""
        if self.jobs.running:
            self._waiting = action
        else:
            action()

    def cancel(self) -> None:
        self.jobs.cancel()
        self.loading, self._waiting = False, None
        self.stopped = self.loaded is not None and self.current is None
        self.changed.emit()

    def refresh(self, as_it_was: bool = False) -> None:
        if not (loaded := self.loaded):
            return
        from prepost_gui.state import work

        self.problem, self.stopped = None, False
        if not loaded.was_read_with(self.settings.reading):
            origin = replace(loaded.origin, data=loaded.data)
            again = partial(work.load, origin, self.settings, as_it_was, loaded.files_for(self.settings))
            self._load(again, partial(self._read_again, loaded.origin, self.doubts if as_it_was else {}), self._failed)
            return
        self.loading = False
        compute = partial(work.compute, loaded, self.settings, self.computed, put_off=self._out_of_sight)
        self.jobs.start(compute, self._computed, self._failed)
        self.changed.emit()

    def _read_again(self, origin: Origin, doubts: dict[str, Question], loaded: Loaded) -> None:
        if self.settings.roles.control and loaded.settings != self.settings:
            self.notice = _CHOSEN_AFRESH
        self._adopt(replace(loaded, origin=origin, doubts=loaded.doubts | doubts))

    def _now(self, replaced: Loaded | None) -> Moment:
        return Moment(self.settings, dict(self.doubts), self.outcome_index, replaced)

    def _remember(self, replaced: Loaded | None = None) -> None:
        self._past.append(self._now(replaced))
        self._future.clear()
        self.notice = ""

    def _apply(self, settings: Settings) -> None:
        if list(map(_columns_of, self.settings.outcomes)) != list(map(_columns_of, settings.outcomes)):
            self.doubts = {about: doubt for about, doubt in self.doubts.items() if about != "pair"}
        self.settings = settings
        self.outcome_index = min(self.outcome_index, len(settings.outcomes) - 1)
        self.refresh()

    def _load(
        self,
        read: Callable[[Progress], Loaded],
        arrived: Callable[[Loaded], object],
        failed: Callable[[str], object],
    ) -> None:
        self.loading = True
        self.jobs.start(read, arrived, failed)
        self.changed.emit()

    def _adopt(self, loaded: Loaded) -> None:
        self.loaded, self.settings, self.computed = loaded, loaded.settings, None
        self._apply(loaded.settings)
        self.doubts = dict(loaded.doubts)
        self.changed.emit()

    def _computed(self, computed: Computed) -> None:
        self.computed, self.settings, self.problem = computed, computed.settings, computed.problem
        self.doubts |= computed.doubts
        if self._lacks_methods:  # they came on show during the job
            self.refresh()
        else:
            self._rest()

    def _failed(self, message: str) -> None:
        from prepost_core.model.messages.questions import Question

        self.loading, self.problem = False, Question(message)
        self._rest()

    def _refused(self, message: str) -> None:
        self.cancel()
        if self.stopped:
            self.refresh()
        self.open_failed.emit(message)

    def _rest(self) -> None:
        self.changed.emit()
        action, self._waiting = self._waiting, None
        if action:
            action()


def _columns_of(outcome: Outcome) -> tuple[str | None, ...]:
    return outcome.baseline, outcome.followup, outcome.value
