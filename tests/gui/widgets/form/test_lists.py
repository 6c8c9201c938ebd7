"""The editors of tables and of named items, on options of their own."""

import re
from dataclasses import dataclass
from typing import ClassVar

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from gui.application import application
from gui.widgets.basics import Choice
from gui.widgets.form.editors import FormContext
from gui.widgets.form.form import Form
from gui.widgets.form.pasting import rows_of
from gui.words import use_language
from models.core.notices import Refusal
from models.core.options import option, options_of, with_value
from models.core.views import Hint
from models.core.wording import ENGLISH, Wording
from tests.gui.driver import enter, press


@dataclass(frozen=True)
class Layer:
    text_example: ClassVar[str] = "5m xs 5m"
    retention: float = option(1e6, "Retention", "-", kind="amount", minimum=0)
    limit: float | None = option(None, "Limit", "-", kind="amount", above=0, none="Unlimited")
    share: float = option(1.0, "Share placed", "-", kind="percent", above=0, maximum=1)
    reinstatements: tuple[float, ...] | None = option(None, "Reinstatements", "-", kind="percent", none="Free")

    @classmethod
    def from_text(cls, text, read_amount):
        found = re.fullmatch(r"(.+?)\s*xs\s*(.+)", text)
        return found and {"limit": read_amount(found[1]), "retention": read_amount(found[2])}

    def following(self):
        return Layer(self.retention + self.limit)


@dataclass(frozen=True)
class Programme:
    name: str = option("Programme", "Name", "-")
    layers: tuple[Layer, ...] = option((), "Layers", "-")


@dataclass(frozen=True)
class Cover:
    programmes: tuple[Programme, ...] = option((), "Programmes", "-")
    in_force: str | None = option(None, "In force", "-", names="programmes", none="None")


class Bench:
    def __init__(self):
        self.options = Cover()
        self.form = Form(Cover, "cover", FormContext(self.edit, lambda _: None))
        self.form.show_options(self.options)
        self.form.show()

    def edit(self, key, value, dragging):
        self.options = with_value(self.options, key.removeprefix("cover."), value)
        self.form.show_options(self.options)

    def editor(self, path):
        return self.form.reveal(f"cover.{path}").editor


@pytest.fixture
def bench(qtbot):
    application()
    use_language("en", system_marks=False)
    made = Bench()
    qtbot.addWidget(made.form)
    press(made.editor("programmes"), "Add")
    yield made
    QGuiApplication.clipboard().clear()


def pasted(text, words=ENGLISH):
    return rows_of(Layer, options_of(Layer), text, words)


def test_a_row_is_typed_as_one_piece_of_text_in_the_line_or_in_a_cell(bench):
    layers = bench.editor("programmes.0.layers")
    enter(layers.line, "4m xs 1m")
    press(layers, "Add")
    assert bench.options.programmes[0].layers == (Layer(1e6, 4e6), Layer(5e6))
    layers.table.item(1, 2).setText("50")
    layers.table.item(1, 0).setText("10 M xs 5 M")
    layers.table.item(1, 3).setText("none")
    assert bench.options.programmes[0].layers[1] == Layer(5e6, 10e6, 0.5, ())
    enter(layers.line, "a lot")
    assert "5m xs 5m" in layers.parent().complaint.text() and len(bench.options.programmes[0].layers) == 2


def test_a_column_is_pasted_down_from_the_selected_cell(bench):
    layers = bench.editor("programmes.0.layers")
    enter(layers.line, "4m xs 1m; 5m xs 5m")
    layers.table.setCurrentCell(0, 2)
    QGuiApplication.clipboard().setText("80%\r\n60%\r\n")
    QTest.keyClick(layers.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert bench.options.programmes[0].layers == (Layer(1e6, 4e6, 0.8), Layer(5e6, 5e6, 0.6))


def test_the_item_in_force_follows_a_renaming_and_a_removal(bench):
    items = bench.editor("programmes")
    enter(bench.editor("programmes.0.layers").line, "4m xs 1m")
    press(items, "Duplicate")
    first, second = bench.options.programmes
    assert (second.name, second.layers) == ("Programme 2", first.layers) and items.choice.key == 1
    bench.editor("in_force").choice.pick("Programme 2")
    press(items, "Rename")
    enter(items.line, "Programme")
    assert "already taken" in items.parent().complaint.text()
    enter(items.line, "Option B")
    assert bench.options.in_force == "Option B"
    items._remove()
    assert bench.options == Cover((first,))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1,000,000\t4,000,000\t50%\n", ENGLISH),
        ("Limit (EUR)\tBroker\tRETENTION\tShare\n4m\tX\t1m\t50\n", ENGLISH),
        ("Layer\tShare %\n4m xs 1m\t50\n", ENGLISH),
        ("4m xs 1m\t0.5\n", ENGLISH),
        ("Retention;Limit;Share\n1.000.000,00;4.000.000,00;50,0%\n", ENGLISH),
        ("1\u202f000\u202f000,00 €\t4 M€\t50,0 %\r\n", Wording.usual("fr")),
    ],
)
def test_a_paste_is_read_with_or_without_headings(text, words):
    assert pasted(text, words).rows == (Layer(1e6, 4e6, 0.5),)


def test_a_cell_with_choices_is_picked_from_a_list_or_pasted_by_number(driver, tmp_path):
    driver.session.files.start_empty()
    driver.settle()
    editor = driver.field("capital.standard_formula").editor
    QGuiApplication.clipboard().setText("Segment\tPremium\tReserve\n4\t10m\t2m\n")
    editor._paste()
    assert driver.document.study.sections["capital"].standard_formula[0].segment == 4
    driver.view("capital")
    editor.table.editItem(editor.table.item(0, 0))
    editor.table.findChild(Choice).pick(2)
    assert driver.document.study.sections["capital"].standard_formula[0].segment == 2


def test_a_choice_found_in_the_data_may_also_be_typed(bench, qtbot):
    @dataclass(frozen=True)
    class Reading:
        amount: str | None = option(None, "Amount", "-", typable=True)

    edits, hints = [], {"data.amount": Hint(choices=("Paid", "Reserve"))}
    form = Form(Reading, "data", FormContext(lambda *edit: edits.append(edit[:2]), lambda _: None, hints))
    qtbot.addWidget(form)
    form.show_options(Reading("Paid"))
    form.show()
    editor = form.reveal("data.amount").editor
    assert editor.line.isHidden()
    editor.choice.pick(("typed",))
    enter(editor.line, "Paid + Reserve")
    assert edits == [("data.amount", "Paid + Reserve")]
    form.show_options(Reading("Paid + Reserve"))
    assert editor.line.isVisible() and editor.line.text() == "Paid + Reserve"


def test_a_paste_says_what_it_assumed_and_names_the_cell_at_fault():
    left, fractions = map(ENGLISH, pasted("Limit\tBroker\tShare\n4m\tX\t0.5").remarks)
    assert "Broker" in left and "fractions" in fractions
    with pytest.raises(Refusal, match="Row 2: Share placed: 150 is too large"):
        pasted("1m\t4m\t50\n5m\t5m\t150")
