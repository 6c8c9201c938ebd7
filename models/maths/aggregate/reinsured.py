"""The gross, ceded and net yearly loss under a treaty: exact where it rests on one sum of claims, else simulated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import get_args

from ...core.arrays import Floats
from ...core.progress import Progress
from ..laws.law import Law
from ..laws.layered import layered
from ..reinsurance.treaty import Share, Treaty, View
from .counts import CountLaw
from .loss_figures import LossFigures, exact_figures, simulated_figures
from .measures import Request
from .portfolio import Portfolio
from .solution import solve

Views = dict[View, LossFigures]


@dataclass(frozen=True, eq=False)
class ReinsuredBook:
    counts: CountLaw
    law: Law  # of a gross claim
    treaty: Treaty

    def tail_index(self, view: View) -> float:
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
        self, exact: Views, years: Mapping[View, Floats], requests: Mapping[View, Request], progress: Progress
    ) -> Views:
        """Every requested view: those that `exact` lacks are read from the simulated `years`."""
        views = {
            view: exact.get(view) or simulated_figures(years[view], request, self.tail_index(view))
            for view, request in requests.items()
        }
        return views if len(views) == len(exact) else self._with_best_means(views, progress)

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
