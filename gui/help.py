"""The manual, read from the bundled Markdown pages. It follows no link out of them."""

from pathlib import Path

from PySide6.QtCore import QRegularExpression, Qt, QUrl
from PySide6.QtGui import QColor, QKeySequence, QShortcut, QTextCursor, QTextDocument, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from models.core.resources import MANUAL
from models.core.text import tr
from models.study.registry import ENTRIES

from .panels.catalogue import PANELS
from .theme import theme
from .words import say, wording

PAGES = (
    "tutorial",
    "window",
    *dict.fromkeys([*(ENTRIES[name].page for _, names in PANELS.values() for name in names), "reinsurance"]),
    "projects-and-exports",
    "formulas",
    "study-format",
    "study-keys",
    "python",
    "validation",
    "performance",
    "installing",
    "upgrading",
)
_PICTURE_WIDTH = 720


def page_file(page: str) -> Path:
    """The Markdown file of a page of the manual: in the window's language if translated, or else in English."""
    translated = MANUAL / wording().language / f"{page}.md"
    return translated if translated.exists() else MANUAL / f"{page}.md"


def _text_of(page: str) -> str:
    return page_file(page).read_text(encoding="utf-8")


class HelpWindow(QWidget):
    """The manual in a window of its own, with its list of pages and a search."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(say(tr("Lundberg manual")))
        self.resize(1060, 660)
        self.page, self._folder = "", MANUAL
        self._search = QLineEdit(placeholderText=say(tr("Search the manual")), clearButtonEnabled=True)
        self._search.textChanged.connect(self._filter)
        self._search.returnPressed.connect(self._find_next)
        self._contents = QListWidget()
        self._contents.setWordWrap(True)
        self._contents.addItems([_text_of(page).partition("\n")[0].lstrip("# ") for page in PAGES])
        self._contents.currentRowChanged.connect(lambda at: self._show(page_file(PAGES[at])))
        self.browser = QTextBrowser(openLinks=False)
        self.browser.anchorClicked.connect(self._follow)
        side = QVBoxLayout()
        for widget in (self._search, self._contents):
            widget.setFixedWidth(230)
            side.addWidget(widget)
        layout = QHBoxLayout(self)
        layout.addLayout(side)
        layout.addWidget(self.browser, 1)
        QShortcut(QKeySequence("Esc"), self).activated.connect(self.close)
        QShortcut(QKeySequence(QKeySequence.StandardKey.Find), self).activated.connect(self._search.setFocus)

    def open_page(self, page: str) -> None:
        """Turn to one of `PAGES`, and bring the window to the front."""
        self._contents.setCurrentRow(PAGES.index(page))
        if self.page != page:
            self._show(page_file(page))
        self.show()
        self.raise_()
        self.activateWindow()

    def _show(self, file: Path) -> None:
        self.page, self._folder = file.stem, file.parent
        self.browser.setSearchPaths([str(file.parent)])
        self.browser.document().setMarkdown(file.read_text(encoding="utf-8"))
        _tidy(self.browser.document())
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _follow(self, link: QUrl) -> None:
        file = (self._folder / link.path()).resolve()
        if link.isRelative() and file.suffix == ".md" and file.is_relative_to(MANUAL) and file.is_file():
            if file.stem in PAGES:
                self._contents.setCurrentRow(PAGES.index(file.stem))
            self._show(file)  # which may be the English original of a translated page

    def _pattern(self) -> QRegularExpression:
        """Typed apostrophes and spaces also find their typographic forms."""
        loose = {"'": "['’]", " ": "[\\s\u00a0]"}
        pattern = "".join(
            loose.get(character) or QRegularExpression.escape(character) for character in self._search.text()
        )
        return QRegularExpression(pattern, QRegularExpression.PatternOption.CaseInsensitiveOption)

    def _filter(self) -> None:
        pattern = self._pattern()
        for at, page in enumerate(PAGES):
            self._contents.setRowHidden(at, not pattern.match(_text_of(page)).hasMatch())

    def _find_next(self) -> None:
        if self._search.text() and not self.browser.find(self._pattern()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self._pattern())


def _tidy(document: QTextDocument) -> None:
    """Qt's Markdown has no style sheet: rule the tables, space the headings and fit the pictures."""
    document.setDocumentMargin(16)
    cursor = QTextCursor(document)
    cursor.beginEditBlock()
    for table in document.rootFrame().childFrames():
        if isinstance(table, QTextTable):
            style = table.format()
            style.setBorderCollapse(True)
            style.setBorder(1)
            style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
            style.setBorderBrush(QColor(theme().rule))
            style.setCellPadding(4)
            style.setBottomMargin(8)
            table.setFormat(style)
    block = document.begin()
    while block.isValid():
        cursor.setPosition(block.position())
        spacing = block.blockFormat()
        if spacing.headingLevel():
            spacing.setTopMargin(0 if spacing.headingLevel() == 1 else 16)
            spacing.setBottomMargin(6)
            cursor.setBlockFormat(spacing)
        cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
        if block.length() > 1 and cursor.charFormat().isImageFormat():
            picture = cursor.charFormat().toImageFormat()
            picture.setWidth(_PICTURE_WIDTH)
            cursor.setCharFormat(picture)
        block = block.next()
    cursor.endEditBlock()
