import math
from types import SimpleNamespace

from models.core.figures import Headline
from models.core.text import Text
from models.core.views import Display, Spread, Summary
from models.core.wording import ENGLISH
from models.export.errors import errors_in_words
from models.study.outcome import Outcome
from models.study.overview import overview

VAR = Headline("var.0", Text("VaR"), 1337.524, "amount", (1337.1, 1338.2))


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
    assert errors_in_words(summary.figures[0], ENGLISH) == ("±\u00a00.68", "880 to 2,900", "1,200 to 1,500")


def test_an_unbounded_interval_is_shown_as_such():
    summary = overview(outcomes(Spread((881.0, math.inf), None)))
    assert errors_in_words(summary.figures[0], ENGLISH)[1:] == ("880 to ∞", "–")


def test_errors_of_other_settings_are_left_out():
    summary = overview(outcomes(Spread((881.0, 2853.0), None)), outdated=["uncertainty"])
    assert ENGLISH(summary.parts[0].sentences[0]) == "It is 1,338."
    assert summary.figures[0].spread.parameter is None
