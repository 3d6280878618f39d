"""Saying that two labels mean the same arm."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from prepost_core.model.messages.words import shortened
from prepost_gui.state.session import Session
from prepost_gui.state.within_person import worded
from prepost_gui.widgets.basics import describe, plain_label
from prepost_gui.widgets.controls import Choice

_MOST_LABELS = 20


class MergeArmsDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        words = partial(worded, within_person=session.settings.roles.within_person)
        self.setWindowTitle(words("Merge arms"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session = session
        merged = dict(session.settings.roles.arm_merges)
        levels = session.computed.review.choices.get("arm", []) if session.computed else []
        labels = list(dict.fromkeys([*levels, *merged]))[:_MOST_LABELS]
        layout = QFormLayout(self)
        hint = "If two labels mean the same arm, as with a misspelling, count one as the other."
        layout.addRow(plain_label(words(hint)))
        self._boxes: dict[str, Choice] = {}
        for label in labels:
            others = ((other, f"Count as {other}") for other in labels if other != label)
            box = self._boxes[label] = Choice([(None, words("An arm of its own")), *others])
            box.setMinimumContentsLength(24)
            box.show_value(merged.get(label))
            describe(box, f"Label {label}")
            layout.addRow(plain_label(shortened(label, 40)), box)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout.addRow(buttons)

    def accept(self) -> None:
        merges: dict[str, str] = {}
        for label, box in self._boxes.items():
            # Chains end at one arm, and a circle at its last label.
            if box.value() and (arm := merges.get(box.value(), box.value())) != label:
                merges = {other: arm if target == label else target for other, target in merges.items()} | {label: arm}
        roles = self._session.settings.roles
        control = merges.get(roles.control, roles.control)
        treatments = dict.fromkeys(merges.get(level, level) for level in roles.treatments)
        changed = self._session.settings.with_roles(
            arm_merges=tuple(merges.items()), control=control, treatments=tuple(t for t in treatments if t != control)
        )
        self._session.edit(changed)
        super().accept()
