"""Chooses the blocks that the options ask for."""

import math

import numpy as np

from ...core.claims import Claims
from ...core.notices import Refusal, Remedy
from ...core.text import tr, trn
from ...maths.extremes.block_maxima import MONTHS_IN_BLOCK, Blocks, calendar_blocks, random_blocks
from .options import FEWEST_BLOCKS, MaximaOptions

_ENOUGH_BLOCKS = 10
_RANDOM = Remedy(tr("Use random blocks"), {"maxima.blocks": "random"})


def blocks_of(claims: Claims, options: MaximaOptions) -> Blocks:
    """The claims in blocks: by default the longest calendar period that gives enough maxima, or else at random."""
    has_dates = claims.dates is not None and not np.isnat(claims.dates).all()
    if options.blocks == "auto" and options.count is None:
        for kind in (("year",) if claims.years_only else MONTHS_IN_BLOCK) if has_dates else ():
            blocks = calendar_blocks(claims, kind, options.keep_incomplete)
            if len(blocks.maxima) >= _ENOUGH_BLOCKS:
                return blocks
    if options.blocks in ("auto", "random"):
        return _random_blocks(claims, options)
    if not has_dates:
        message = tr("The claims have no dates: choose a date column, or use random blocks.")
        raise Refusal(message, "maxima.blocks", (_RANDOM,))
    if claims.years_only and options.blocks != "year":
        message = tr("Only the year of each claim is known: use calendar years or random blocks.")
        raise Refusal(message, "maxima.blocks", (_RANDOM,))
    blocks = calendar_blocks(claims, options.blocks, options.keep_incomplete)
    if len(blocks.maxima) < FEWEST_BLOCKS:
        message = tr(
            "A fit needs {fewest} maxima and these blocks give {count}: use shorter blocks, or random ones.",
            fewest=FEWEST_BLOCKS,
            count=len(blocks.maxima),
        )
        raise Refusal(message, "maxima.blocks", (_RANDOM,))
    return blocks


def _random_blocks(claims: Claims, options: MaximaOptions) -> Blocks:
    count = options.count or min(max(math.isqrt(len(claims)), FEWEST_BLOCKS), 100)
    if len(claims) < 2 * count:
        message = trn(
            "{n:count} claim cannot fill {count:count} blocks with two each: give more claims or fewer blocks.",
            "{n:count} claims cannot fill {count:count} blocks with two each: give more claims or fewer blocks.",
            n=len(claims),
            count=count,
        )
        raise Refusal(message, "maxima.count")
    return random_blocks(claims, count, options.seed)
