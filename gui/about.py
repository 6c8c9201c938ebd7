"""The version, and the licences of Lundberg and of what it is built on."""

from pathlib import Path

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from models.core.resources import RESOURCES, ROOT
from models.core.text import tr
from models.version import VERSION

from .widgets.basics import plain_label
from .widgets.selector import Selector
from .words import say


def licence_files() -> dict[Path, str]:
    """The bundled licence texts, each with the name to list it under, Lundberg's own first."""
    folder = RESOURCES / "licences"
    found = {path: path.relative_to(folder).as_posix() for path in sorted(folder.rglob("*")) if path.is_file()}
    own = next(path for path in (folder / "Lundberg.txt", ROOT / "LICENSE") if path.exists())
    return {own: "Lundberg"} | {path: name for path, name in found.items() if path != own}


class About(QDialog):
    """The dialog that shows the version, the credits and the text of each licence."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowTitle(say(tr("About Lundberg")))
        self.resize(680, 520)
        name = plain_label(f"Lundberg {VERSION}")
        name.setStyleSheet("font-size: 20px")
        credit = tr(
            "Free software under the MIT licence. It works offline and sends nothing anywhere. It is built on "
            "Qt {qt} and PySide6 (LGPL 3), NumPy, SciPy, pandas, Babel and XlsxWriter (BSD), pyqtgraph and "
            "python-calamine (MIT).",
            qt=qVersion(),
        )
        self._selector = Selector(tr("Licence"))
        self._selector.offer(licence_files())
        self._selector.picked.connect(self._show_licence)
        self.text = QPlainTextEdit(readOnly=True)
        close = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        close.rejected.connect(self.close)
        layout = QVBoxLayout(self)
        for widget in (name, plain_label(credit), self._selector, self.text, close):
            layout.addWidget(widget)
        self._show_licence()

    def _show_licence(self) -> None:
        self.text.setPlainText(self._selector.key.read_text(encoding="utf-8", errors="replace"))
