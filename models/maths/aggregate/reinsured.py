"""The gross, ceded and net yearly loss under a treaty: exact where it rests on one sum of claims, else simulated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple, get_args

import numpy as np

from ...core.arrays import Floats, floats
from ...core.progress import Progress
from ..laws.law import Law
from ..laws.layered import layered
from ..treaties.terms import View
from ..treaties.treaty import Share, Treaty
from .control_variates import controlled_stop_loss
from .counts import CountLaw
from .loss_figures import LossFigures, exact_figures, simulated_figures
from .measures import Request
from .portfolio import Portfolio
from .simulation import LayerSplit, paired_difference
from .solution import solve

Views = dict[View, LossFigures]


class Reduction(NamedTuple):
    """What a treaty takes off the risk: the gross figures less the net ones.

    `measures` has the VaRs in its first row and the TVaRs in its second; `errors` is alike.
    """

    sd: float
    measures: Floats
    errors: Floats  # standard errors: zero where both losses are exact


@dataclass(frozen=True, eq=False)
class ReinsuredBook:
    """A collective model under a treaty, whose yearly loss has three views: gross, ceded and net."""

    counts: CountLaw
    law: Law  # of a gross claim
    treaty: Treaty

    def tail_index(self, view: View) -> float:
        """The order from which the view's moments are infinite; infinite where the treaty caps any one claim's part."""
        return self.law.tail_index if self.treaty.follows_largest_claim(view) else math.inf

    def exact_views(self, requests: Mapping[View, Request], progress: Progress) -> Views:
        """Those of the requested views that have an exact law."""
        views = {}
        for at, (view, request) in enumerate(requests.items()):
            if share := self.treaty.share(view):
                stage = progress.part(at / len(requests), (at + 1) / len(requests))
                views[view] = exact_figures(self._portfolio(share), request, stage, share.annual)
        return views

    def with_simulated_views(
        self, exact: Views, sums: LayerSplit | None, requests: Mapping[View, Request], progress: Progress
    ) -> tuple[Views, Reduction | None]:
        """Every requested view, from the simulated `sums` where `exact` lacks it, and what the treaty takes off."""
        if sums is None or len(exact) == len(requests):
            return exact, _exact_reduction(exact["gross"], exact["net"]) if self.treaty.cedes else None
        years, views = self.treaty.settle(*sums), {}
        for view, request in requests.items():
            controlled = partial(
                controlled_stop_loss, self.counts, self.law, self.treaty, view, sums, progress=progress
            )
            views[view] = exact.get(view) or simulated_figures(years[view], request, self.tail_index(view), controlled)
        views = self._with_best_means(views, progress)
        if "net" in exact:
            return views, _exact_reduction(views["gross"], views["net"])
        reduction = self._simulated_reduction(views, years, requests["net"].levels)
        net = _within_reach_of_gross(views["net"], views["gross"], reduction, self._most_ceded)
        return views | {"net": net}, reduction

    def _simulated_reduction(self, views: Views, years: Mapping[View, Floats], levels: tuple[float, ...]) -> Reduction:
        """Gross and net from the same years, whose errors mostly cancel."""
        gross, net, net_errors = years["gross"], years["net"], views["net"].std_error
        measures, errors = paired_difference(gross, net, levels)
        measures = np.clip(measures, 0.0, years["ceded"].max())
        by_difference = _exact_reduction(views["gross"], views["net"])
        if self.tail_index("ceded") <= 2 and net_errors is not None:
            # No average of such years settles, whereas the net TVaR has been controlled by exact laws.
            measures[1], errors[1] = by_difference.measures[1], net_errors.tvar
        sd = float(gross.std() - net.std()) if math.isfinite(by_difference.sd) else by_difference.sd
        return Reduction(sd, measures, errors)

    @property
    def _most_ceded(self) -> float:
        """In any one year."""
        return float(self.treaty.settle(floats(1e300), floats(1e300))["ceded"])

    def _portfolio(self, share: Share) -> Portfolio:
        return Portfolio.of(self.counts, share.claim_law(self.law))

    def _with_best_means(self, views: Views, progress: Progress) -> Views:
        """Means add up even where laws do not, so a simulated view's mean seldom needs the simulation."""
        counts, law, treaty = self.counts, self.law, self.treaty
        gross, ceded, net = (views[view].moments.mean for view in get_args(View))
        if treaty.stop_loss is None:
            shares = (treaty.in_layer, Share(treaty.in_layer.per_claim, treaty.back_from_layer))
            paid, unpaid = (solve(self._portfolio(s), Request(), progress, s.annual) for s in shares)
            kept = Portfolio.of(counts, layered(law, treaty.outside_layer)).mean + unpaid.loss.mean
            ceded, net = paid.loss.mean + (treaty.quota and treaty.quota * kept), (1 - treaty.quota) * kept
            error, bound = 0.0, paid.mean_bound + unpaid.mean_bound
        elif math.isinf(gross):
            return views
        else:
            known = min(views["net"], views["ceded"], key=lambda found: found.mean_error)
            rest = max(gross - known.moments.mean, 0.0)
            ceded, net = (rest, net) if known is views["net"] else (ceded, rest)
            error, bound = known.mean_error, known.mean_bound
        means: dict[View, float] = {"ceded": ceded, "net": net}
        return views | {
            view: replace(
                views[view], moments=views[view].moments._replace(mean=mean), mean_error=error, mean_bound=bound
            )
            for view, mean in means.items()
            if views[view].exact is None
        }


def _exact_reduction(gross: LossFigures, net: LossFigures) -> Reduction:
    with np.errstate(invalid="ignore"):
        measures = floats([gross.measures.var - net.measures.var, gross.measures.tvar - net.measures.tvar])
    return Reduction(gross.moments.sd - net.moments.sd, measures, np.zeros(measures.shape))


def _within_reach_of_gross(net: LossFigures, gross: LossFigures, reduction: Reduction, most: float) -> LossFigures:
    """A net figure above the gross one, or below it by more than the `most` ceded, becomes gross less `reduction`."""
    assert net.std_error is not None and gross.error is not None
    gap = _exact_reduction(gross, net).measures
    exact, simulated = (floats([one.measures.var, one.measures.tvar]) for one in (gross, net))
    is_absurd = np.isfinite(gap) & np.isfinite(reduction.measures) & ((gap < 0) | (gap > most))
    with np.errstate(invalid="ignore"):
        var, tvar = np.where(is_absurd, np.maximum(exact - reduction.measures, 0.0), simulated)
    by_difference = np.hypot(reduction.errors, [gross.error.var, gross.error.tvar])
    var_error, tvar_error = np.where(is_absurd, by_difference, [net.std_error.var, net.std_error.tvar])
    measures = net.measures._replace(var=var, tvar=np.maximum(tvar, var))
    errors = net.std_error._replace(var=var_error, tvar=tvar_error)
    return replace(net, measures=measures, bounds=net.bounds.holding(measures), std_error=errors)
