"""The figures when one assumption at a time is moved."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...claims.options import DataOptions
from ...core.figures import Figure
from ...core.progress import Progress
from ...core.text import Text, tr
from ...maths.laws.law import Law
from ...maths.laws.layered import Slice, layered
from ..law_spec import LawSpec
from ..tail.analysis import TailResult
from .candidates import Candidate
from .chain import Chain, Model
from .figures import Figures

_RATE_STEP = 0.1
_LOADING_STEP = 0.05
_INDEX_STEP = 0.01
_AMOUNT_STEP = 0.05
_SIGNS = (-1, 1)


@dataclass(frozen=True, eq=False)
class Case:
    """The figures with one assumption moved to another `setting`; None where they cannot be computed."""

    setting: Figure
    is_raised: bool
    figures: Figures | None  # None if they could not be computed


@dataclass(frozen=True, eq=False)
class TornadoBar:
    """One assumption of the tornado chart, with the cases that lower it and raise it."""

    name: str
    title: Text
    cases: Sequence[Case]
    sections: Sequence[str]  # those that it can move

    def farthest(self, is_raised: bool, key: str, base: float) -> tuple[Figure, float | None] | None:
        """The setting on one side that moves a figure most, and that figure."""
        side = [case for case in self.cases if case.is_raised == is_raised]
        known = [(case.setting, case.figures.at(key)) for case in side if case.figures]
        if not known:
            return (side[0].setting, None) if side else None
        return max(known, key=lambda pair: distance(pair[1], base))

    def to_json(self) -> list[dict[str, object]]:
        """Each setting tried, with the figures that it can move, as a study prints them."""
        return [
            {"setting": case.setting.value, **(case.figures or Figures()).only(self.sections).to_json()}
            for case in self.cases
        ]


def distance(value: float, base: float) -> float:
    """How far a figure has moved from its `base`; zero if both are the same infinity."""
    return 0.0 if value == base else abs(value - base)


def factors(chain: Chain, found: Sequence[Candidate], progress: Progress) -> list[TornadoBar]:
    """Move in turn each assumption that applies: threshold, claim rate, loading, indexation and largest claim."""
    makers: Sequence[Callable[[Chain], Iterator[TornadoBar]]]
    makers = (partial(_threshold, found=found), _rate, _loading, _indexation, _largest_claim)
    moved: list[TornadoBar] = []
    for at, make in enumerate(makers):
        progress(at / len(makers))
        moved += make(chain)
    return moved


def _threshold(chain: Chain, found: Sequence[Candidate]) -> Iterator[TornadoBar]:
    sections = [name for name, spec in chain.specs.items() if spec.source == "tail"]
    if not sections:
        return
    tail = chain.inputs.get(TailResult)
    cases = [
        Case(Figure(threshold, "amount"), threshold > tail.threshold, one.figures)
        for one in found
        if (threshold := one.choice.threshold) is not None
        and threshold != tail.threshold
        and one.choice.family == tail.options.body
    ]
    if cases:
        yield TornadoBar("threshold", tr("Threshold"), cases, sections)


def _rate(chain: Chain) -> Iterator[TornadoBar]:
    base = chain.base
    # A fixed number of claims has no rate to move.
    has_rate = base.counts is not None and base.counts.scaled(1 - _RATE_STEP) != base.counts
    sections = [name for name, moves in (("collective", has_rate), ("ruin", chain.ruin)) if moves]

    def model(factor: float) -> Model:
        moved = base.with_surplus(rate=base.surplus.rate * factor) if base.surplus else base
        return moved._replace(counts=base.counts.scaled(factor)) if base.counts and has_rate else moved

    if sections:
        cases = [_case(chain, sign * _RATE_STEP, partial(model, 1 + sign * _RATE_STEP)) for sign in _SIGNS]
        yield TornadoBar("rate", tr("Claim rate ±{step:percent}", step=_RATE_STEP), cases, sections)


def _loading(chain: Chain) -> Iterator[TornadoBar]:
    surplus = chain.base.surplus
    if surplus is None or math.isinf(surplus.expected_claims):
        return
    steps = [sign * _LOADING_STEP for sign in _SIGNS]
    cases = [
        _case(chain, step, partial(chain.base.with_surplus, premium=premium))
        for step in steps
        if (premium := surplus.premium + step * surplus.expected_claims) > 0
    ]
    yield TornadoBar("loading", tr("Loading ±{step} points", step=100 * _LOADING_STEP), cases, ["ruin"])


def _indexation(chain: Chain) -> Iterator[TornadoBar]:
    if not chain.specs:
        return
    claims, data = chain.inputs.claims, chain.inputs.find(DataOptions)
    years = claims.calendar_years
    if data is None or years is None or claims.period is None or not np.nanmax(years) > np.nanmin(years):
        cases = [_case(chain, sign * _AMOUNT_STEP, partial(_scaled, chain, 1 + sign * _AMOUNT_STEP)) for sign in _SIGNS]
        yield TornadoBar("amounts", tr("Claim amounts ±{step:percent}", step=_AMOUNT_STEP), cases, list(chain.specs))
        return
    last = int(claims.period[1].astype("datetime64[Y]").astype(np.int64)) + 1970
    ages = ((data.index_rate and data.valuation_year) or last) - np.nan_to_num(years, nan=float(np.nanmean(years)))

    def model(step: float) -> Model:
        amounts = claims.amounts * (1 + step / (1 + data.index_rate)) ** ages
        if claims.truncation:
            # Claims would cross the reporting threshold unseen, and a refit would take that for a change of shape.
            return _scaled(chain, float(amounts.sum() / claims.amounts.sum()))
        return chain.refitted(replace(claims, amounts=amounts), hold_threshold=True)

    cases = [_case(chain, sign * _INDEX_STEP, partial(model, sign * _INDEX_STEP)) for sign in _SIGNS]
    yield TornadoBar("indexation", tr("Indexation ±{step} point", step=100 * _INDEX_STEP), cases, list(chain.specs))


def _scaled(chain: Chain, factor: float) -> Model:
    def law(spec: LawSpec) -> Law:
        return layered(chain.inputs.law(spec, "").law, [Slice(0.0, math.inf, factor)])

    return chain.with_laws(law)


def _largest_claim(chain: Chain) -> Iterator[TornadoBar]:
    if not chain.specs:
        return
    claims = chain.inputs.claims
    largest = int(np.argmax(claims.amounts))

    def model() -> Model:
        others = claims.take(np.arange(len(claims)) != largest)
        return chain.with_data_rate(chain.refitted(others, hold_threshold=True), len(others) / len(claims))

    case = Case(Figure(float(claims.amounts[largest]), "amount"), False, chain.attempt(model))
    yield TornadoBar("largest_claim", tr("Largest claim removed"), [case], list(chain.specs))


def _case(chain: Chain, step: float, model: Callable[[], Model]) -> Case:
    return Case(Figure(step, "percent"), step > 0, chain.attempt(model))
