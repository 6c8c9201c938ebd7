import pytest

from models.core.text import tr
from models.core.wording import ENGLISH
from models.maths.aggregate.counts import NegativeBinomial, Poisson
from models.maths.laws.families.exponential import Exponential
from models.maths.laws.families.gamma import Gamma
from models.maths.laws.layered import limited
from models.sections.contract import NamedLaw
from models.sections.same_book import CompoundModel, differences, models_differ

LAW = Gamma(1.0, 500.0)


def book(counts=None, law=LAW, fitted_as=None):
    return CompoundModel(counts or Poisson(20.0), NamedLaw(law, tr("Gamma")), fitted_as)


def test_one_book_under_two_names_has_no_notice():
    assert models_differ(book(), book(Poisson(20.01), Exponential(500.0)), tr("the forecast")) == ()


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (book(Poisson(25.0)), "rate is 20 a year here and 25 there"),
        (book(NegativeBinomial(20.0, 4.0)), "lowers the risk: its variance is 1 times its mean, against 6"),
        (book(law=Gamma(2.0, 250.0)), "The claim size is"),
        (book(law=limited(LAW, 800.0)), "no limit here, and costs 800 at most there"),
    ],
)
def test_each_difference_is_told_once(other, words):
    (sentence,) = differences(book(), other)
    assert words in ENGLISH(sentence)


def test_another_rate_is_not_another_spread():
    assert len(list(differences(book(NegativeBinomial(20.0, 4.0)), book(NegativeBinomial(30.0, 4.0))))) == 1


def test_a_trend_is_told_briefly_and_anything_else_is_a_warning():
    plain = ("tail", None)
    next_year = book(NegativeBinomial(24.0, 50.0), limited(Gamma(1.0, 550.0), 1e5), plain)
    (trend,) = models_differ(book(fitted_as=plain), next_year, tr("the forecast"))
    (typed,) = models_differ(book(), next_year, tr("the forecast"))
    assert not trend.warning and "has 24 and 550 for next year" in ENGLISH(trend.message)
    assert typed.warning and ENGLISH(typed.message).count(". ") == 4
