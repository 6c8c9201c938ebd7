"""Greys out results that are not current."""

from PySide6.QtCore import QEvent, QObject, QRect, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from models.core.text import tr

from ..theme import theme
from ..words import say


class Veil(QWidget):
    """A wash marked as outdated over the `covered` widget. It follows that widget's size and lets clicks through."""

    def __init__(self, covered: QWidget) -> None:
        super().__init__(covered)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        covered.installEventFilter(self)
        self.hide()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self.setGeometry(watched.rect())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        wash = QColor(theme().window)
        wash.setAlphaF(0.55)
        text = say(tr("Outdated"))
        box = QRect(0, 0, self.fontMetrics().horizontalAdvance(text) + 24, self.fontMetrics().height() + 10)
        box.moveCenter(self.rect().center())
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), wash)
            painter.fillRect(box, QColor(theme().warning))
            painter.setPen(QColor(theme().warning_text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
