"""What the window shows before a file is open."""

from functools import partial

from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

import prepost_resources as resources
from prepost_core.model.words import shortened
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.views.cards import Card
from prepost_gui.widgets.basics import button, plain_label, with_properties


class Welcome(QWidget):
    def __init__(self, files: FileCommands) -> None:
        super().__init__()
        column = QWidget(maximumWidth=self.fontMetrics().horizontalAdvance("x") * 105)
        self._layout = layout = QVBoxLayout(column)
        layout.setSpacing(14)
        layout.addStretch(2)
        layout.addWidget(plain_label("PrePost", bold=True, scale=2.2))
        layout.addWidget(
            plain_label("Compare two randomized arms on an outcome measured before and after treatment.", scale=1.2)
        )
        layout.addWidget(_drop_target(files))
        lists = QHBoxLayout()
        examples = [(each.title, each.file, partial(files.open_example, each)) for each in resources.EXAMPLES]
        recent = [(path.name, str(path), partial(files.open_path, path)) for path in files.preferences.recent[:4]]
        for title, entries in (("Try an example (synthetic data)", examples), ("Recent files", recent)):
            if entries:
                entry_list = QVBoxLayout()
                entry_list.setSpacing(5)
                entry_list.addWidget(plain_label(title, bold=True))
                for name, help, action in entries:
                    entry_list.addWidget(button(shortened(name, 42), action, help))
                entry_list.addStretch()
                lists.addLayout(entry_list, 1)
        layout.addLayout(lists)
        layout.addWidget(plain_label("Your data stay on this PC. PrePost uses no network."))
        layout.addStretch(3)
        QHBoxLayout(self).addWidget(column)

    def offer(self, card: Card) -> None:
        self._layout.insertWidget(1, card)


def _drop_target(files: FileCommands) -> QWidget:
    target = QFrame()
    target.setObjectName("drop")
    target.setStyleSheet("#drop { border: 2px dashed palette(mid); border-radius: 10px; background: palette(base) }")
    layout = QVBoxLayout(target)
    layout.setContentsMargins(24, 28, 24, 28)
    layout.setSpacing(12)
    needs = "Excel, CSV, SPSS, Stata or SAS. It needs a column for the arm, the baseline and the follow-up."
    for label in (plain_label("Drop your trial's data file here", bold=True, scale=1.3), plain_label(needs)):
        layout.addWidget(with_properties(label, alignment="AlignCenter"))
    buttons = QHBoxLayout()
    buttons.addStretch()
    buttons.addWidget(button("Open a file…", files.choose_and_open))
    buttons.addWidget(button("Paste cells", files.paste, "Copy the cells in Excel first, with their headings."))
    buttons.addStretch()
    layout.addLayout(buttons)
    return target
