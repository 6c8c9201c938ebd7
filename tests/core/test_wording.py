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
