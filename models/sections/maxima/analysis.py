"""Fits the block maxima and gives return levels."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...core.notices import Notice, Refusal, Remedy
from ...core.progress import Progress
from ...core.text import tr, trn
from ...maths.extremes.block_maxima import Blocks, ReturnLevel, return_level
from ...maths.extremes.errors import TooFewMaxima
from ...maths.extremes.gev import GevFit, fit_gev
from ..contract import Inputs
from .blocks import blocks_of
from .options import MaximaOptions

_FEW_BLOCKS = 20
_FEW_CLAIMS_A_BLOCK = 10


@dataclass(frozen=True, eq=False)
class MaximaResult:
    """The generalised extreme value law fitted to the largest claim of each block, and its return levels."""

    options: MaximaOptions
    blocks: Blocks
    fit: GevFit
    levels: list[ReturnLevel]

    def figures(self) -> Mapping[str, object]:
        """The parameters with their errors, and the return levels with their intervals, as a study prints them."""
        law = self.fit.law
        return {
            "blocks": self.blocks.kind,
            "count": len(self.blocks.maxima),
            "xi": law.xi,
            "sigma": law.sigma,
            "mu": law.mu,
            **dict(zip(("xi_se", "sigma_se", "mu_se"), self.fit.errors or (None,) * 3, strict=True)),
            "loglik": self.fit.loglik,
            "return_levels": [level.level for level in self.levels],
            "return_levels_lower": [level.lower for level in self.levels],
            "return_levels_upper": [level.upper for level in self.levels],
        }

    @cached_property
    def notices(self) -> list[Notice]:
        """What puts the fit in doubt: an irregular shape, ties, or blocks that are few, small, partial or capped."""
        return self._fit_notices() + self._block_notices()

    def _fit_notices(self) -> list[Notice]:
        notices, xi, maxima = [], self.fit.law.xi, self.blocks.maxima
        if self.fit.errors is None:
            message = tr(
                "With ξ = {xi} the fit is not regular, so it has no errors or intervals: try other blocks.", xi=xi
            )
            notices.append(Notice("boundary_fit", message))
        elif unbounded := tuple(one.period for one in self.levels if None in (one.level, one.lower, one.upper)):
            message = tr("These maxima cannot bound the return level of these periods: {periods}.", periods=unbounded)
            notices.append(Notice("interval_unavailable", message))
        if xi >= 1:
            notices.append(Notice("infinite_mean", tr("With ξ = {xi} the largest claim has an infinite mean.", xi=xi)))
        if len(maxima) < _FEW_BLOCKS:
            message = tr(
                "The fit rests on only {count} maxima, so rely on the intervals rather than on the estimates.",
                count=len(maxima),
            )
            notices.append(Notice("few_blocks", message))
        if len(np.unique(maxima)) < 0.8 * len(maxima):
            notices.append(Notice("ties", tr("Many maxima are equal, which a continuous law describes badly.")))
        return notices

    def _block_notices(self) -> list[Notice]:
        notices, blocks = [], self.blocks
        if blocks.incomplete and self.options.keep_incomplete:
            message = tr(
                "The claims seem to cover only part of {blocks}: a partial block lowers the fit.",
                blocks=blocks.incomplete,
            )
            remedy = Remedy(tr("Leave out partial blocks"), {"maxima.keep_incomplete": False})
            notices.append(Notice("incomplete_block", message, remedies=(remedy,)))
        elif blocks.incomplete:
            message = tr("Left out as partial blocks: {blocks}.", blocks=blocks.incomplete)
            notices.append(Notice("incomplete_block", message, warning=False))
        if blocks.empty:
            message = trn(
                "{n:count} block has no claim. The return levels take it as free of loss.",
                "{n:count} blocks have no claim. The return levels take them as free of loss.",
                n=blocks.empty,
            )
            notices.append(Notice("empty_blocks", message))
        if np.median(blocks.sizes) < _FEW_CLAIMS_A_BLOCK:
            message = tr("Most blocks hold under ten claims, too few for the law of maxima: use longer blocks.")
            notices.append(Notice("small_blocks", message))
        if blocks.undated:
            message = trn(
                "{n:count} claim has no date and is left out.",
                "{n:count} claims have no date and are left out.",
                n=blocks.undated,
            )
            notices.append(Notice("undated_claims", message))
        if blocks.capped.any():
            message = trn(
                "{n:count} of the maxima is a capped claim. The fit takes a capped amount as a lower bound of the"
                " loss.",
                "{n:count} of the maxima are capped claims. The fit takes a capped amount as a lower bound of the"
                " loss.",
                n=int(blocks.capped.sum()),
            )
            notices.append(Notice("capped_maxima", message))
        if blocks.per_year is None:
            message = tr(
                "The years observed are unknown, so return periods count blocks of {size:count} claims.",
                size=int(blocks.sizes.min()),
            )
            notices.append(Notice("periods_in_blocks", message))
        return notices


def run(inputs: Inputs, options: MaximaOptions, progress: Progress) -> MaximaResult:
    """Fit the generalised extreme value law to the block maxima, and give the return level of each period."""
    blocks = blocks_of(inputs.claims, options)
    try:
        fit = fit_gev(blocks.maxima, blocks.capped, progress)
    except TooFewMaxima:
        message = tr("Fewer than three maxima are different and not capped: use shorter blocks.")
        raise Refusal(message, "maxima.blocks") from None
    return MaximaResult(options, blocks, fit, [return_level(blocks, fit, at, progress) for at in options.periods])
