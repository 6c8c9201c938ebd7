import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from gui.widgets.form.editors import FormContext
from gui.widgets.form.entry import text_of, value_of
from gui.widgets.form.form import Field, Form
from models.core.notices import Refusal
from models.core.options import option_at
from models.core.wording import ENGLISH, Wording
from models.maths.laws.families.gamma import Gamma
from models.study.reference import option_classes
from models.study.registry import section

FRENCH = Wording.usual("fr")


def declared(key):
    name, _, path = key.partition(".")
    return option_at(section(name).options(), path)


@pytest.mark.parametrize(
    ("key", "text", "words", "value"),
    [
        ("ruin.capital", "1e6", ENGLISH, 1e6),
        ("ruin.capital", "1 000 000", ENGLISH, 1e6),
        ("ruin.capital", "1\u00a0234,5", FRENCH, 1234.5),
        ("ruin.capital", "27,4\u00a0M", FRENCH, 27.4e6),
        ("ruin.capital", "€250k", ENGLISH, 250e3),
        ("ruin.target", "1 in 200", ENGLISH, 0.005),
        ("collective.levels", "1 sur 200; 2 @ 99", FRENCH, (0.995, 0.99, 0.99)),
        ("ruin.capital", "", ENGLISH, None),
        ("ruin.target", "0,5 %", FRENCH, 0.005),
        ("collective.levels", "99; 99.5", ENGLISH, (0.99, 0.995)),
        ("collective.levels", "99 99,9", FRENCH, (0.99, 0.999)),
    ],
)
def test_entries_are_read_in_the_locale_and_written_back(key, text, words, value):
    assert value_of(declared(key), text, words) == value
    assert value_of(declared(key), text_of(declared(key), value, words), words) == value


def test_a_percentage_out_of_range_is_told_in_percent():
    with pytest.raises(Refusal, match="100"):
        value_of(declared("ruin.target"), "150", ENGLISH)


def test_every_option_has_a_field_with_a_tooltip(driver):
    for cls in option_classes():
        form = Form(cls, "any", FormContext(lambda *_: None, lambda _: None))
        form.show_options(cls())
        form.unfold()
        assert all(len(field.toolTip()) > len("<qt></qt>") for field in form.findChildren(Field)), cls


def test_a_bad_entry_is_told_beside_its_field_and_changes_nothing(chain):
    chain.type("ruin.capital", "1,5")
    assert "is not a number" in chain.field("ruin.capital").complaint.text()
    assert not chain.document.modified
    line = chain.field("ruin.capital").editor.line
    QTest.keyClick(line, Qt.Key.Key_Escape)
    assert line.text() == "" and chain.field("ruin.capital").complaint.isHidden()
    chain.type("ruin.capital", "15 000")
    assert chain.field("ruin.capital").complaint.isHidden()
    assert chain.document.study.sections["ruin"].capital == 15_000


def test_a_law_is_picked_and_typed(chain):
    chain.field("collective.severity").editor.choice.pick("gamma")
    chain.type("collective.severity.shape", "3")
    chain.type("collective.severity.limit", "9000")
    spec = chain.document.study.sections["collective"].severity
    assert (spec.typed, spec.limit) == (Gamma(3.0, 1000.0), 9000)


def test_policies_are_pasted_from_a_spreadsheet(driver):
    driver.session.files.start_empty()
    driver.settle()
    editor = driver.field("individual.policies").editor
    QGuiApplication.clipboard().setText("count\tq\tsum\tlaw\n100\t10\t5000\n50\t20%\t\tgamma shape=2 scale=500\n")
    QTest.keyClick(editor.table, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    first, second = driver.document.study.sections["individual"].policies
    assert (first.count, first.q, first.amount) == (100, 0.1, 5000)
    assert second.severity.typed == Gamma(2.0, 500.0)
    driver.settle()
    driver.press(editor, "Add")
    driver.type("individual.policies.2.count", "7")
    assert [policy.count for policy in driver.document.study.sections["individual"].policies] == [100, 50, 7]


def test_a_series_is_imported(driver, answers, tmp_path):
    driver.open_study(tmp_path, dependence={"series": [-1, 0.5, -2, 1] * 10})
    answers["path"] = tmp_path / "series.csv"
    answers["path"].write_text("result\n" + "-1.5\n0.25\n" * 20)
    driver.press(driver.field("dependence.series"), "Import…")
    driver.settle()
    assert driver.document.study.sections["dependence"].series == (-1.5, 0.25) * 20


def test_the_wheel_leaves_an_unfocused_field_alone(chain):
    choice = chain.field("tail.method").editor.choice
    choice.clearFocus()
    turn = (QPointF(5, 5), QPointF(5, 5), QPoint(), QPoint(0, -120), Qt.MouseButton.NoButton)
    QApplication.sendEvent(
        choice, QWheelEvent(*turn, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False)
    )
    assert not chain.document.modified


def test_the_bandwidth_slider_is_one_undo_step(driver, ledger, tmp_path):
    driver.open_study(tmp_path, data={"file": str(ledger)}, kernel={})
    before, slider = driver.figures()["kernel"]["bandwidth"], driver.field("kernel.bandwidth").editor.slider
    slider.setSliderDown(True)
    for _ in range(3):
        slider.setValue(slider.value() + 15)
    slider.setSliderDown(False)
    driver.settle()
    assert driver.figures()["kernel"]["bandwidth"] > before
    driver.document.undo()
    assert not driver.document.modified


def test_the_tab_key_reaches_the_fields_in_order_then_the_chart_and_the_table(chain):
    chain.field("ruin.severity")
    view, met = chain.view("ruin"), []
    for _ in range(40):
        met.append(QApplication.focusWidget())
        QTest.keyClick(met[-1], Qt.Key.Key_Tab)
    met = list(dict.fromkeys(met))
    heights = [widget.mapTo(view, QPoint()).y() for widget in met if view.form.isAncestorOf(widget)]
    assert len(heights) > 5 and heights == sorted(heights)
    assert view.charts.canvases[0] in met and view.tables.view in met


def test_ctrl_z_in_a_field_undoes_the_setting(chain):
    chain.type("ruin.loading", "35")
    line = chain.field("ruin.loading").editor.line
    QTest.keyClick(line, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    chain.settle()
    assert not chain.document.modified and line.text() == "20"


def test_a_pasted_series_is_decoded_as_claims_are(driver, tmp_path):
    driver.open_study(tmp_path, dependence={"series": [-1, 0.5, -2, 1] * 10})
    QGuiApplication.clipboard().setText("Année\tRésultat\n" + "".join(f"{1990 + n}\t-1 00{n},5\n" for n in range(9)))
    driver.press(driver.field("dependence.series"), "Paste")
    assert driver.document.study.sections["dependence"].series == tuple(-1000.5 - n for n in range(9))


def test_a_level_typed_as_a_fraction_is_not_taken_for_under_one_percent():
    with pytest.raises(Refusal, match="percent"):
        value_of(declared("collective.levels"), "0.995", ENGLISH)
