"""The notices of a fitted tail."""

import math
from collections.abc import Iterator

import numpy as np

from ...core.claims import Claims
from ...core.notices import Notice
from ...core.text import tr, trn
from ...maths.extremes.gerstengarbe import gerstengarbe
from ...maths.extremes.goodness_of_fit import AD_CRITICAL_1, anderson_darling
from ...maths.extremes.gpd_likelihood import IRREGULAR_SHAPE
from ...maths.extremes.ordered import Ordered, ordered
from ...maths.extremes.profile_likelihood import ConfidenceRegion, Z
from ...maths.extremes.spacings import SpacingsFit
from ...maths.extremes.splicing import SplicedFit
from ...maths.extremes.threshold_rules import ENOUGH_EXCEEDANCES
from ...maths.fitting.goodness_of_fit import mean_gap
from ...maths.fitting.kaplan_meier import observed_of
from ...maths.laws.families.gpd import Gpd
from ..severity.law_notices import mean_gap_notices
from .options import CHOOSE_AUTOMATICALLY, USE_EMPIRICAL_BODY, TailOptions


def notices_of(
    claims: Claims, options: TailOptions, splice: SplicedFit, region: ConfidenceRegion | None
) -> Iterator[Notice]:
    """The notices of a tail: of its shape, its exceedances, its mean, ties, the choice of threshold and the body."""
    data, tail = ordered(claims), splice.law.tail
    yield from _of_the_shape(tail, region)
    yield from _of_the_exceedances(data, tail, options)
    yield from mean_gap_notices(tr("Fitted tail"), mean_gap(splice.law, observed_of(claims)))
    yield from _of_ties(claims, options, tail.threshold)
    if splice.search:
        yield from _of_the_search(splice.search, options)
    if options.method == "gerstengarbe":
        yield from _of_the_crossing(claims)
    if options.body != "empirical":
        yield from _of_the_body(data, splice)


def _of_the_shape(tail: Gpd, region: ConfidenceRegion | None) -> Iterator[Notice]:
    xi = tail.xi
    if xi >= 1:
        message = tr(
            "The fitted tail has an infinite mean (ξ = {xi:score} is 1 or more): a premium is finite only with a "
            "claim limit.",
            xi=xi,
        )
        yield Notice("infinite_mean", message)
    elif region and region.xi.max() >= 1:
        message = tr(
            "The 95% interval of ξ reaches {high:score}, so the claims do not rule out an infinite mean.",
            high=float(region.xi.max()),
        )
        yield Notice("doubtful_mean", message)
    if 0.5 <= xi < 1:
        message = tr("The fitted tail has an infinite variance (ξ = {xi:score} is 0.5 or more).", xi=xi)
        yield Notice("infinite_variance", message, warning=False)
    if xi <= IRREGULAR_SHAPE:
        message = tr(
            "The exceedances stop abruptly (ξ = {xi:score}): the fit is not regular, has no standard errors, and "
            "allows no claim above {end:amount}.",
            xi=xi,
            end=tail.upper,
        )
        yield Notice("boundary_fit", message)
    elif region is None:
        message = tr("The likelihood has no regular peak at this threshold, so the fit has no standard errors.")
        yield Notice("boundary_fit", message)
    if IRREGULAR_SHAPE < xi < 0:
        message = tr(
            "The fitted tail is bounded (ξ = {xi:number}): it allows no claim above {end:amount}.",
            xi=xi,
            end=tail.upper,
        )
        yield Notice("bounded_tail", message)


def _of_the_exceedances(data: Ordered, tail: Gpd, options: TailOptions) -> Iterator[Notice]:
    complete = data.complete_count_above(tail.threshold)
    if complete < ENOUGH_EXCEEDANCES:
        message = tr("The tail rests on only {count:count} claims, so its figures are very uncertain.", count=complete)
        yield Notice("few_exceedances", message)
    if (distance := anderson_darling(data, tail)) > AD_CRITICAL_1:
        message = tr(
            "The claims above {threshold:amount} do not follow a generalised Pareto law (Anderson-Darling "
            "distance {distance:score}, against {limit} at the 1% level): look for a better threshold in the "
            "goodness-of-fit chart.",
            threshold=tail.threshold,
            distance=distance,
            limit=AD_CRITICAL_1,
        )
        yield Notice("poor_fit", message, remedies=() if options.method == "auto" else (CHOOSE_AUTOMATICALLY,))


def _of_ties(claims: Claims, options: TailOptions, threshold: float) -> Iterator[Notice]:
    data = ordered(claims)
    first = data.first_above(threshold)
    in_tail, overall = first + int(data.complete[first:].argmax()), int(data.complete.argmax())
    has_atom = bool(data.complete[overall] >= max(5, 0.01 * data.size))
    if data.complete[-1] >= 3 and data.complete[-1] >= 2 * np.median(data.complete[-10:]):
        message = tr(
            "{count:count} claims equal the largest amount, {amount:amount}: if it is a limit, mark them as capped, "
            "or the tail comes out too light.",
            count=data.complete[-1],
            amount=data.values[-1],
        )
        yield Notice("ties", message)
    elif data.complete[in_tail] >= max(5, 0.1 * data.count_above(threshold)):
        message = tr(
            "{count:count} of the exceedances equal {amount:amount}, which no smooth tail can follow: try a "
            "threshold above that amount.",
            count=data.complete[in_tail],
            amount=data.values[in_tail],
        )
        yield Notice("ties", message)
    elif options.method in ("spacings", "gerstengarbe") and len(data.values) < data.size:
        repeats = data.size - len(data.values)
        message = trn(
            "{n:count} claim repeats the amount of another. This method reads the gaps between claims, so ties "
            "can distort its threshold.",
            "{n:count} claims repeat the amount of another. This method reads the gaps between claims, so ties "
            "can distort its threshold.",
            n=repeats,
        )
        yield Notice("ties", message, warning=has_atom or repeats > 0.3 * data.size)
    elif has_atom:
        message = tr(
            "{count:count} claims equal {amount:amount}: the diagnostics jump there, so avoid a threshold just below.",
            count=data.complete[overall],
            amount=data.values[overall],
        )
        yield Notice("ties", message, warning=False)


def _of_the_search(search: SpacingsFit, options: TailOptions) -> Iterator[Notice]:
    if search.body.family != options.body:
        message = tr(
            "The search needs a gamma, Weibull or beta prime body. The threshold, the tail and Moran's statistic "
            "come from the best of the three: {law}.",
            law=search.body.title,
        )
        yield Notice("spacings_body", message, warning=False)
    if search.tail.threshold in search.thresholds[[0, -1]]:
        message = tr("The best threshold is the first or last candidate, so the claims show no clear start of a tail.")
        yield Notice("edge_threshold", message, remedies=(CHOOSE_AUTOMATICALLY,))


def _of_the_crossing(claims: Claims) -> Iterator[Notice]:
    curves = gerstengarbe(claims)
    if curves.ties_halved:
        message = tr("Ties keep the usual Gerstengarbe curves from crossing, so equal gaps count as half a rise.")
        yield Notice("ties_halved", message, warning=False)
    if curves.heights[0] < Z:
        message = tr("The Gerstengarbe curves cross where their trend is not significant, so the threshold is weak.")
        yield Notice("weak_crossing", message, remedies=(CHOOSE_AUTOMATICALLY,))
    elif np.ptp(curves.crossings) > 0.1 * curves.crossings[0]:
        message = tr(
            "The Gerstengarbe curves cross several times, from {low:amount} to {high:amount}: the most significant "
            "crossing is used.",
            low=curves.crossings.min(),
            high=curves.crossings.max(),
        )
        yield Notice("several_crossings", message, warning=False)


def _of_the_body(data: Ordered, splice: SplicedFit) -> Iterator[Notice]:
    law = splice.law
    observed, count = data.share_above(law.threshold), data.count_above(law.threshold)
    if abs(math.log(law.tail_share / observed)) > max(3 * math.sqrt((1 - observed) / count), 0.05):
        message = tr(
            "The body gives the tail a probability of {fitted:probability}, against {observed:probability} of the "
            "claims, which shifts every figure of the tail: choose another body.",
            fitted=law.tail_share,
            observed=observed,
        )
        yield Notice("body_mismatch", message, remedies=(USE_EMPIRICAL_BODY,))
    if splice.body_fit and splice.body_fit.at_boundary:
        message = tr("The body's fit ends at a boundary of its parameters, so a simpler law would do as well.")
        yield Notice("boundary_body", message, warning=False)
