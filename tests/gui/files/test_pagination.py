import pytest
from PySide6.QtCore import QUrl
from PySide6.QtGui import QColor, QImage, QPainter, QTextDocument

from gui.files.pagination import number_contents, paginate
from models.export.appendix import PAGE_TO_COME
from models.export.html import NEW_PAGE, STYLE

WIDTH, HEIGHT = 300, 400
HEADER_COLOUR = QColor("#e8eef4")

pytestmark = pytest.mark.usefixtures("qapp")


def picture(height):
    return f'<p><img src="chart" width="100" height="{height}"></p>'


def table(rows):
    """Its first heading is shorter than the second, and so starts lower."""
    head = '<thead><tr><th valign="bottom">head</th><th>a<br>b<br>c</th></tr></thead>'
    body = "".join(f"<tr><td>row {at}.</td><td>1</td></tr>" for at in range(rows))
    return f'<table width="100%" cellspacing="0" style="margin: 6px 0">{head}{body}</table>'


class Paged:
    def __init__(self, body):
        self.document = QTextDocument()
        self.document.setTextWidth(WIDTH)
        image = QImage(1, 1, QImage.Format.Format_RGB32)
        image.fill("black")
        self.document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("chart"), image)
        self.document.setHtml(f"<style>{STYLE}</style><body>{body}</body>")
        steps = paginate(self.document, HEIGHT)
        try:
            while True:
                next(steps)
        except StopIteration as finished:
            self.pages = finished.value
        for page in self.pages:
            top, bottom = page.header or (0, 0)
            assert 0 < page.bottom - page.top <= HEIGHT - (bottom - top)

    def box(self, text):
        return self.document.documentLayout().blockBoundingRect(self.document.find(text).block())

    def page_of(self, text):
        """The one page that shows any of the paragraph, which it must show whole."""
        box = self.box(text)
        (at,) = (at for at, page in enumerate(self.pages) if page.top < box.bottom() and box.top() < page.bottom)
        assert self.pages[at].top <= box.top() and box.bottom() <= self.pages[at].bottom
        return at


@pytest.mark.parametrize(
    ("passage", "last"),
    [
        ("<h3>opening</h3><p>one<br>two<br>prose</p>", "prose"),
        (f"<h2>opening</h2><p>notice</p>{picture(100)}<p>note</p>", "note"),
        (f"<h2>opening</h2><h3>title</h3>{table(3)}", "row 2."),
        (f"<h3>opening</h3>{table(20)}", "row 3."),
    ],
    ids=["paragraph", "chart", "short table", "long table"],
)
def test_a_heading_stays_with_what_it_opens_wherever_the_page_ends(passage, last):
    found = [Paged(picture(filled) + passage) for filled in range(100, 390, 20)]
    assert {(paged.page_of("opening"), paged.page_of(last)) for paged in found} == {(0, 0), (1, 1)}


def test_a_long_table_is_cut_between_rows_under_its_header():
    paged = Paged(f"{table(50)}<h3 {NEW_PAGE}>after</h3>")
    assert {paged.page_of(f"row {at}.") for at in range(50)} == set(range(paged.page_of("after")))
    headed = []
    for page in paged.pages:
        image = QImage(WIDTH, HEIGHT, QImage.Format.Format_RGB32)
        image.fill("white")
        with QPainter(image) as painter:
            page.paint(painter, paged.document)
        headed.append(image.pixelColor(WIDTH - 8, 15) == HEADER_COLOUR)
    assert len(headed) > 3 and headed == [True] * (len(headed) - 1) + [False]


@pytest.mark.parametrize(
    "tall",
    [picture(900), f"<p>{'line<br>' * 70}</p>", f"<table><tr><td>a</td><td>{'line<br>' * 70}</td></tr></table>"],
    ids=["picture", "paragraph", "row"],
)
def test_what_is_taller_than_a_page_starts_under_its_heading_and_loses_nothing(tall):
    pages = Paged(f"<h3>opening</h3>{tall}").pages
    assert len(pages) >= 3 and pages[0].bottom > 0.9 * HEIGHT
    assert [page.top for page in pages[1:]] == [page.bottom for page in pages[:-1]]


def test_the_contents_give_the_page_of_each_chapter_and_move_nothing():
    contents = f'<tr><td>chapter</td><td width="20%">{PAGE_TO_COME}</td></tr>' * 2
    paged = Paged(f'<table width="60%">{contents}</table><h2>first</h2>{picture(200) * 3}<h2 {NEW_PAGE}>second</h2>')
    before = paged.box("second")
    number_contents(paged.document, paged.pages)
    assert paged.document.toPlainText().split()[:4] == ["chapter", "1", "chapter", "4"]
    assert paged.box("second") == before
