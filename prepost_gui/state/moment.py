"""What Undo and Redo go to."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from prepost_core.model.messages.questions import Question
    from prepost_core.model.settings.settings import Settings
    from prepost_gui.state.work import Loaded


@dataclass(frozen=True)
class Moment:
    settings: "Settings"
    doubts: "dict[str, Question]"
    outcome_index: int
    # Only where other data took its place: another reading is cheaper to repeat than to keep.
    loaded: "Loaded | None"
