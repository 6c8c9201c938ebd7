import math
import random
from types import SimpleNamespace

import pytest

from models.core.figures import Headline
from models.core.text import Text
from models.core.views import Display, Spread, Summary
from models.core.wording import ENGLISH
from models.export.errors import errors_in_words
from models.study.outcome import Outcome
from models.study.overview import KeyFigure, overview

VAR = Headline("var.0", Text("VaR"), 1337.524, "amount", (1337.1, 1338.2))
WIDE = Spread((40e6, 80e6), None)


def outcomes(spread):
    def outcome(summary):
        return Outcome(SimpleNamespace(notices=()), Display(), summary, ())

    return {
        "collective": outcome(Summary([Text("It is {var}.", (("var", VAR),))], [VAR])),
        "uncertainty": outcome(Summary(spreads={"var.0": spread})),
    }


def test_a_figure_keeps_only_the_digits_that_its_errors_leave():
    summary = overview(outcomes(Spread((881.0, 2853.0), (1190.0, 1512.0))))
    assert ENGLISH(summary.parts[0].sentences[0]) == "It is 1,300."
    assert errors_in_words(summary.figures[0], ENGLISH) == ("±\u00a050", "880 to 2,900", "1,200 to 1,500")


def test_an_unbounded_interval_is_shown_as_such():
    summary = overview(outcomes(Spread((881.0, math.inf), None)))
    assert errors_in_words(summary.figures[0], ENGLISH)[1:] == ("880 to ∞", "–")


def test_errors_of_other_settings_are_left_out():
    summary = overview(outcomes(Spread((881.0, 2853.0), None)), outdated=["uncertainty"])
    assert ENGLISH(summary.parts[0].sentences[0]) == "It is 1,338."
    assert summary.figures[0].spread.parameter is None


@pytest.mark.parametrize(("value", "error"), [(58_280_496.0, "±\u00a0500,000"), (58e6, "exact")])
def test_a_rounded_figure_is_not_called_exact(value, error):
    figure = KeyFigure("forecast", Headline("mean", Text("Mean"), value, "amount", (value, value)), WIDE, True)
    assert ENGLISH(figure.rounded(value)) == "58,000,000"
    assert errors_in_words(figure, ENGLISH)[0] == error


def test_no_figure_is_shown_further_from_the_truth_than_its_error():
    rng = random.Random(1)
    for _ in range(300):
        value, reach = 10 ** rng.uniform(0, 9), 10 ** rng.uniform(-9, -1)
        bounds, spread = (value * (1 - reach), value * (1 + reach)), Spread((0, value * rng.random()), None)
        figure = KeyFigure("ruin", Headline("x", Text("X"), value, "amount", bounds), spread, True)
        shown = ENGLISH.read_number(ENGLISH(figure.rounded(value)))
        assert max(abs(shown - end) for end in bounds) <= figure.numerical_error * (1 + 1e-9)
