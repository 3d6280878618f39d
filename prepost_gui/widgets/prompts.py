"""Message boxes and file dialogs. Their text is always plain, whatever a file or label is called."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget

from prepost_gui.widgets.basics import literal, with_properties

_UNEXPECTED = "unexpected-error"


def _box(parent: QWidget | None, icon: QMessageBox.Icon, title: str, text: str) -> QMessageBox:
    return with_properties(QMessageBox(icon, title, text, parent=parent), textFormat="PlainText")


def tell(parent: QWidget | None, title: str, text: str, warning: bool = True) -> QMessageBox:
    box = _box(parent, QMessageBox.Icon.Warning if warning else QMessageBox.Icon.Information, title, text)
    box.finished.connect(box.deleteLater)
    box.open()
    return box


def ask(parent: QWidget, title: str, text: str, answers: Sequence[str]) -> int | None:
    """The index of the answer, or None for Cancel. The first is the default."""
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    return _pressed(box, buttons)


def ask_or_go_back(parent: QWidget, title: str, text: str, answers: Sequence[str]) -> int | None:
    """The same, where no answer may be given by a stray Enter."""
    box = _box(parent, QMessageBox.Icon.Question, title, text)
    buttons = [box.addButton(literal(answer), QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(box.addButton("Go back", QMessageBox.ButtonRole.RejectRole))
    return _pressed(box, buttons)


def _pressed(box: QMessageBox, buttons: Sequence[QWidget]) -> int | None:
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((index for index, button in enumerate(buttons) if button is clicked), None)


def report_unexpected(error: BaseException) -> None:
    from prepost_gui.user_profile.error_log import describe_and_log

    text = (
        f"{describe_and_log(error)}\n\nYour work is still open, and no file was harmed. You can save it and carry on."
    )
    windows = [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    # An error in painting would otherwise open a box at every repaint.
    if not any(window.objectName() == _UNEXPECTED for window in windows):
        tell(QApplication.activeWindow() or next(iter(windows), None), "Something went wrong", text).setObjectName(
            _UNEXPECTED
        )


def _chosen(dialog: QFileDialog) -> Path | None:
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path


def _start(folder: str) -> str:
    return folder or QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)


def choose_file(parent: QWidget, title: str, folder: str, filters: Sequence[str]) -> Path | None:
    dialog = QFileDialog(parent, title, _start(folder), ";;".join(filters))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_target(parent: QWidget, title: str, folder: str, stem: str, kinds: Sequence[tuple[str, str]]) -> Path | None:
    """`kinds` are names with their extensions."""
    suffixes = {f"{name} (*{extension})": extension for name, extension in kinds}
    dialog = QFileDialog(parent, title, _start(folder), ";;".join(suffixes))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(kinds[0][1])
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(stem + kinds[0][1])
    path = _chosen(dialog)
    if path is None or path.suffix.lower() in (extension.lower() for extension in suffixes.values()):
        return path
    path = path.with_name(f"{path.name}.{dialog.defaultSuffix()}")  # "trial v1.2" has no extension yet
    return path if may_replace(parent, path) else None


def may_replace(parent: QWidget, path: Path) -> bool:
    return not path.exists() or ask(parent, "Replace the file?", f"“{path.name}” already exists.", ["Replace it"]) == 0
