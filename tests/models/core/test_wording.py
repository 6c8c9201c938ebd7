import math

import pytest

from models.core.figures import Figure
from models.core.text import Text
from models.core.wording import ENGLISH, Wording

FRENCH = Wording.usual("fr")
GERMAN = Wording("en", ",", ".")


@pytest.mark.parametrize(
    ("figure", "english", "french"),
    [
        (Figure(1234567.8, "amount"), "1,234,568", "1\u00a0234\u00a0568"),
        (Figure(6.975468, "amount"), "6.975", "6,975"),
        (Figure(0.0347856, "probability"), "3.48%", "3,48\u00a0%"),
        (Figure(0.99996, "probability"), "99.996%", "99,996\u00a0%"),
        (Figure(1.0299e-15, "probability"), "1.03e-15", "1,03e-15"),
        (Figure(0.995, "percent"), "99.5%", "99,5\u00a0%"),
        (Figure(0.005, "odds"), "1 in 200", "1 sur 200"),
        (Figure(27_384_000, "short", error=2e5), "27.4\u00a0M", "27,4\u00a0M"),
        (Figure(18_012_000, "short", error=2e5), "18.0\u00a0M", "18,0\u00a0M"),
        (Figure(18_012_000, "short", error=2e6), "18\u00a0M", "18\u00a0M"),
        (Figure(1990, "plain"), "1990", "1990"),
        (Figure(3654, "date"), "1980-01-03", "1980-01-03"),
        (Figure(math.inf, "amount"), "∞", "∞"),
        (Figure(1300.52, "amount", error=250), "1,300", "1\u00a0300"),
        (Figure(1300.52, "amount", error=0.2), "1,300.5", "1\u00a0300,5"),
        (Figure(1372.5, "amount", error=math.inf), "1,400", "1\u00a0400"),
    ],
)
def test_numbers(figure, english, french):
    assert (ENGLISH(figure), FRENCH(figure)) == (english, french)


@pytest.mark.parametrize(
    ("words", "text", "value"),
    [
        (ENGLISH, "1,234.5", 1234.5),
        (ENGLISH, "1'000'000", 1e6),
        (ENGLISH, "−2.5e-3", -0.0025),
        (FRENCH, "1\u202f234,5", 1234.5),
        (FRENCH, "0.5", 0.5),
        (GERMAN, "1.234,5", 1234.5),
        (GERMAN, "1.234", 1234),
        (GERMAN, "0.995", 0.995),
    ],
)
def test_typed_numbers(words, text, value):
    assert words.read_number(text) == value


@pytest.mark.parametrize("text", ["1,5", "0,995", "10 20", "nan", "inf", "1e999", "", "twelve"])
def test_doubtful_numbers_are_not_guessed(text):
    with pytest.raises(ValueError):
        ENGLISH.read_number(text)


def test_lists_are_split_where_no_number_could_be():
    assert ENGLISH.read_numbers("1,2,3; 1,000\n10 20") == [1, 2, 3, 1000, 10, 20]
    assert FRENCH.read_numbers("1,5; 2\t3,5 4") == [1.5, 2, 3.5, 4]


def test_a_value_is_never_taken_for_a_template():
    assert ENGLISH(Text("Cover {name}", (("name", "{name.__class__}"),))) == "Cover {name.__class__}"


@pytest.mark.parametrize(
    ("currency", "unit", "figure", "english", "french"),
    [
        ("EUR", 1, Figure(27_400_000, "short"), "€27.4 M", "27,4 M€"),
        ("EUR", 1, Figure(-1250, "amount"), "-€1,250", "-1 250 €"),
        ("CHF", 1, Figure(2.5e9, "short"), "CHF 2.5 bn", "2,5 Md CHF"),
        ("DKK", 1e6, Figure(1301, "amount"), "DKK 1,301 M", "1 301 M DKK"),
        ("€", 1e3, Figure(2_700_000, "short"), "€2,700,000 k", "2 700 000 k€"),
        ("", 1e3, Figure(40, "amount"), "40 k", "40 k"),
        ("$", 100, Figure(40, "amount"), "$40 ×100", "40 ×100$"),
    ],
)
def test_an_amount_bears_its_currency_and_unit_and_is_read_back(currency, unit, figure, english, french):
    for words, expected in ((ENGLISH, english), (FRENCH, french)):
        words = words.in_money(currency, unit)
        assert words(figure).replace("\u00a0", " ") == expected
        assert words.read_amount(words(figure)) == figure.value


def test_a_heading_spares_its_cells_the_currency():
    euros = ENGLISH.in_money("EUR", 1e3)
    assert (euros.heading("VaR", "amount"), euros.cell(1500.0, "amount")) == ("VaR (k€)", "1,500")
    assert (euros.heading("Level", "percent"), euros.cell(0.5, "percent")) == ("Level", "50%")


def test_multiples_are_read_as_they_are_printed_and_spoken():
    assert [ENGLISH.read_number(text) for text in ("5 M", "5m", "250k", "1.1bn")] == [5e6, 5e6, 250e3, 1.1e9]
    assert ENGLISH.read_numbers("1 M 2.5 M; 300k") == [1e6, 2.5e6, 3e5]
    assert ENGLISH.in_money("EUR", 1e3).read_amount("5m") == 5000
