"""What the window shows before a file is open."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QVBoxLayout, QWidget

import prepost_resources as resources
from prepost_core.model.messages.words import shortened
from prepost_gui.commands.file_commands import FileCommands
from prepost_gui.views.cards import Card
from prepost_gui.widgets.basics import button, plain_label, styled, with_properties


class Welcome(QFrame):
    def __init__(self, files: FileCommands, plan: Callable[[], object]) -> None:
        super().__init__()
        styled(self, "page")
        column = QWidget(maximumWidth=self.fontMetrics().horizontalAdvance("x") * 105)
        self._layout = layout = QVBoxLayout(column)
        layout.setSpacing(8)
        layout.addStretch(2)
        layout.addWidget(styled(plain_label("PrePost", bold=True, scale=2.2), "heading"))
        layout.addWidget(
            plain_label("From a randomized trial's data file to the results section of its paper.", scale=1.2)
        )
        scope = "Baseline and follow-up: two arms or more, one visit or several, people or clinics randomized."
        layout.addWidget(styled(plain_label(scope), "muted"))
        layout.addWidget(_drop_target(files))
        lists = QHBoxLayout()
        lists.setContentsMargins(0, 6, 0, 6)
        lists.setSpacing(20)
        examples = [(each.title, each.file, partial(files.open_example, each)) for each in resources.EXAMPLES]
        recent = [(path.name, str(path), partial(files.open_path, path)) for path in files.preferences.recent[:4]]
        for title, entries in (("Try an example (synthetic data)", examples), ("Recent files", recent)):
            if entries:
                entry_list, columns = QGridLayout(), 1 if recent else 3
                entry_list.setSpacing(5)
                entry_list.addWidget(plain_label(title, bold=True), 0, 0, 1, columns)
                for index, (name, help, action) in enumerate(entries):
                    entry = styled(button(shortened(name, 42), action, help), "entry")
                    entry_list.addWidget(entry, 1 + index // columns, index % columns)
                entry_list.setRowStretch(entry_list.rowCount(), 1)
                lists.addLayout(entry_list, 1)
        layout.addLayout(lists)
        foot = QHBoxLayout()
        foot.addWidget(styled(plain_label("Your data stay on this PC. PrePost uses no network."), "muted"), 1)
        foot.addWidget(styled(button("No data yet? Work out a sample size…", plan), "quiet"))
        layout.addLayout(foot)
        layout.addStretch(3)
        QHBoxLayout(self).addWidget(column)

    def offer(self, card: Card) -> None:
        self._layout.insertWidget(1, card)


def _drop_target(files: FileCommands) -> QWidget:
    target = styled(QFrame(), "drop")
    layout = QVBoxLayout(target)
    layout.setContentsMargins(24, 18, 24, 18)
    layout.setSpacing(8)
    needs = "Excel, CSV, SPSS, Stata or SAS. It needs each person's arm, baseline and follow-up."
    for label in (plain_label("Drop your trial's data file here", bold=True, scale=1.3), plain_label(needs)):
        layout.addWidget(with_properties(label, alignment="AlignCenter"))
    buttons = QHBoxLayout()
    buttons.addStretch()
    buttons.addWidget(styled(button("Open a file…", files.choose_and_open), "primary"))
    buttons.addWidget(button("Paste cells", files.paste, "Copy the cells in Excel first, with their headings."))
    buttons.addStretch()
    layout.addLayout(buttons)
    return target
