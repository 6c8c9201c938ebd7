"""What the section finds."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...core.figures import Headline
from ...core.notices import Notice
from ...core.views import Spread
from .bootstrap import Bootstrap
from .candidates import Candidate, model_range
from .chain import Chain
from .figures import Figures, Interval, section_of
from .options import UncertaintyOptions
from .sensitivity import TornadoBar

_USELESS = 100  # times the figure


@dataclass(frozen=True, eq=False)
class UncertaintyResult:
    """The parameter error, the model error and the sensitivities of the yearly loss and of ruin."""

    options: UncertaintyOptions
    chain: Chain
    exact: Figures  # those of the base run
    varying: Collection[str]  # the sections in which something was estimated
    bootstrap: Bootstrap
    candidates: Sequence[Candidate] = ()
    factors: Sequence[TornadoBar] = ()
    notices: tuple[Notice, ...] = ()

    @cached_property
    def model_range(self) -> Interval:
        """The range of each figure over the claim-size models that are credible."""
        return model_range(self.candidates)

    @property
    def capitals(self) -> list[Headline]:
        """The headlines that can stand for the capital, the most fitting first."""
        found = {headline.key.partition(".")[0]: headline for headline in self.chain.headlines}
        return [found[name] for name in ("required_capital", "var") if name in found]

    def spread(self, key: str) -> Spread:
        """The parameter interval and the model range of a headline figure.

        A figure that rests on nothing estimated has no interval, rather than one of no width.
        """
        parameter = self.bootstrap.interval.at(key) if section_of(key) in self.varying else None
        return Spread(parameter, self.model_range.at(key))

    def lacks_upper_limit(self, key: str) -> bool:
        """Whether the interval ends too far above the figure to be of any use."""
        ends, value = self.spread(key).parameter, self.exact.at(key)
        return ends is not None and (math.isinf(ends[1]) or ends[1] > _USELESS * value > 0)

    def figures(self) -> dict[str, object]:
        """The intervals, the model range, each model and the sensitivities, as a study prints them."""
        found, base = self.bootstrap, self.exact
        return {
            **found.interval.to_json(base),
            "replicates": found.replicates,
            "failed": found.failed,
            "infinite_mean": found.infinite_mean,
            "certain_ruin": found.certain_ruin,
            "model_range": self.model_range.to_json(base),
            "models": [candidate.to_json() for candidate in self.candidates],
            "sensitivity": {factor.name: factor.to_json() for factor in self.factors},
        }
