"""A chart as a picture: on white whatever the theme, and otherwise as on screen."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QFontInfo, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsItem

from models.core.views import Chart

from ...theme import LIGHT
from ...words import say
from .canvas import Canvas, Look
from .items import chart_font

SHARPNESS = 3
SCREEN_DPI = 96


class Picture:
    """A chart with the look and the size at which to export it. Drawing it needs the window's thread."""

    def __init__(self, chart: Chart, look: Look, size: QSize) -> None:
        self.chart, self._look, self._size = chart, look, size

    def image(self, sharpness: float = SHARPNESS) -> QImage:
        """The chart as a bitmap, with `sharpness` pixels along each pixel of the screen."""
        # Opaque, since transparency can turn black in Office.
        image = QImage(self._size * sharpness, QImage.Format.Format_RGB32)
        self._render(image, sharpness)
        # Declared only now, for it would scale the text: Office then pastes at the size on screen.
        dots = round(sharpness * SCREEN_DPI / 0.0254)
        image.setDotsPerMeterX(dots)
        image.setDotsPerMeterY(dots)
        return image

    def svg(self) -> bytes:
        """The content of an SVG file of the chart."""
        with memory_file() as buffer:
            generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the version that has clip paths
            generator.setOutputDevice(buffer)
            generator.setResolution(SCREEN_DPI)
            generator.setSize(self._size)
            generator.setViewBox(QRectF(0, 0, self._size.width(), self._size.height()))
            generator.setTitle(say(self.chart.title))
            self._render(generator, 1)
            # Qt names its own alias for the font, which other programs would replace with a serif.
            fonts = f"font-family=\"'{QFontInfo(chart_font()).family()}', Arial, sans-serif\"".encode()
            return re.sub(rb'font-family="[^"<>]*"(?=[^<>]*>)', lambda _: fonts, bytes(buffer.data().data()))

    def pdf(self) -> bytes:
        """The content of a PDF file whose one page is the size of the chart."""
        with memory_file() as buffer:
            writer = QPdfWriter(buffer)
            writer.setResolution(SCREEN_DPI)
            points = QSizeF(self._size) * 72 / SCREEN_DPI
            writer.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
            writer.setPageMargins(QMarginsF())
            writer.setTitle(say(self.chart.title))
            self._render(writer, 1)
            return bytes(buffer.data().data())

    def encoded(self, suffix: str) -> Callable[[], bytes]:
        """A function that gives the content of a file with this `suffix`.

        The chart is drawn now; the slow compression of a PNG is left to the call, which a worker may make.
        """
        if suffix.lower() == ".png":
            return partial(png, self.image())
        return partial(bytes, self.svg() if suffix.lower() == ".svg" else self.pdf())

    def _render(self, device: QPaintDevice, factor: float) -> None:
        canvas = Canvas(LIGHT)
        canvas.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        canvas.overlay.grips = False
        canvas.resize(self._size)
        canvas.show()
        canvas.show_chart(self.chart, self._look)
        canvas.arrange()  # again, now that the axes have taken their room
        for item in canvas.scene().items():
            # Qt's SVG keeps the last clip in force when clipping ends, so each item gets one of its own.
            item.setFlag(QGraphicsItem.GraphicsItemFlag.ItemClipsToShape)
        source = QRectF(0, 0, self._size.width(), self._size.height())
        target = QRectF(source.topLeft(), source.size() * factor)
        with QPainter(device) as painter:
            painter.fillRect(target, Qt.GlobalColor.white)
            canvas.scene().render(painter, target, source)
        canvas.hide()
        canvas.deleteLater()


def png(image: QImage) -> bytes:
    """Compress an image to the content of a PNG file."""
    with memory_file() as buffer:
        image.save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs want bytes, which Qt rejects
        return bytes(buffer.data().data())


@contextmanager
def memory_file() -> Iterator[QBuffer]:
    """A buffer for Qt to write to as it would to a file, open for the length of the block."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    yield buffer
    buffer.close()
