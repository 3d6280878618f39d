"""A search field, the topics that it finds, and the page of the one chosen."""

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleAnnouncementEvent, QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QListWidget, QWidget

from prepost_core.model.messages.words import count
from prepost_gui.dialogs.base import Dialog
from prepost_gui.dialogs.help import text_page
from prepost_gui.dialogs.help_search.matching import Index
from prepost_gui.dialogs.help_search.topics import Topic, read_topics
from prepost_gui.widgets.basics import describe, plain_label, styled

_NOTHING_FOUND = """## Nothing found

- Try one or two words, such as *ranks*, *dropouts* or *odds ratio*.
- Try the name in your protocol, or in the menus of SPSS, JASP or jamovi.
- Clear the search to see every topic. For files, questions and exports, see **Help > User guide**.

If an analysis is not listed, PrePost probably does not do it. Ask a statistician.
"""
_LIST_KEYS = Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown
_PAUSE_MILLISECONDS = 600  # a screen reader is told of the results once the typing stops


class HelpSearchDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__("Search help", parent, 980, 640)
        self._index = Index(read_topics())
        self._found: list[Topic] = []
        self._field = QLineEdit(
            placeholderText="A test or a task, such as Mann-Whitney, NNT or dropouts", maxLength=120
        )
        describe(self._field, "Search help", "Up and Down choose a topic, and Enter goes to its text.")
        self._list = describe(QListWidget(), "Topics")
        self._list.setWordWrap(True)
        self._list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._page = text_page("Topic")
        self._count = styled(plain_label(), "muted")
        self._count.setWordWrap(False)
        self.bottom.addWidget(self._count)
        self.arrange(self._laid_out(), [])

        self._announcement = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._announcement.timeout.connect(self._announce)
        self._field.installEventFilter(self)
        self._field.textChanged.connect(self._search)
        self._field.textEdited.connect(lambda _: self._announcement.start())
        self._field.returnPressed.connect(self._page.setFocus)
        self._list.currentRowChanged.connect(self._show_topic)
        self._list.itemActivated.connect(lambda _: self._page.setFocus())
        self._search("")

    def _laid_out(self) -> QWidget:
        content = QWidget()
        grid = QGridLayout(content)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.addWidget(self._field, 0, 0, 1, 2)
        grid.addWidget(self._list, 1, 0)
        grid.addWidget(self._page, 1, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 2)
        return content

    def start(self) -> None:
        """Typing replaces the last search."""
        self.show()
        self.raise_()
        self.activateWindow()
        self._field.setFocus()
        self._field.selectAll()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in _LIST_KEYS:
            QApplication.sendEvent(self._list, event)
            self._announcement.start()
            return True
        return False

    def _search(self, text: str) -> None:
        self._list.clear()
        self._found = self._index.search(text)
        self._list.addItems([topic.caption for topic in self._found])
        self._list.setCurrentRow(0)
        self._count.setText(count(len(self._found), "topic"))
        if not self._found:
            self._page.setMarkdown(_NOTHING_FOUND)
            self._page.setAccessibleDescription("Nothing found. Try one or two words, or clear the search.")

    def _show_topic(self, row: int) -> None:
        if row >= 0:
            self._page.setMarkdown(self._found[row].page)
            self._page.setAccessibleDescription(self._found[row].caption)

    def _announce(self) -> None:
        message = f"{self._page.accessibleDescription()}, {self._list.currentRow() + 1} of {len(self._found)}"
        if not self._found:
            message = self._page.accessibleDescription()
        QAccessible.updateAccessibility(QAccessibleAnnouncementEvent(self._field, message))
