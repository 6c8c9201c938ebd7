"""The panel: what it shows, and the next steps that it offers."""

from ...core.notices import Remedy
from ...core.progress import Progress
from ...core.text import tr
from ...core.views import Display, Hint
from .charts import comparison_charts
from .names import extent
from .options import ProgrammeOptions
from .proposals import adopt_retention, first_layer
from .result import ReinsuranceResult
from .tables import large_claims_table, programme_tables
from .tower_chart import tower_chart


def display(result: ReinsuranceResult, progress: Progress) -> Display:
    """The towers, the programmes compared and the next steps; with no programme, the large claims and a first layer."""
    programmes, gross = result.options.programmes, result.gross
    bare = [at for at, programme in enumerate(programmes) if not programme.layers]
    layer = first_layer(result)
    if gross is None:
        actions = []
        if layer:
            label = tr(
                "Start with {layer}, loaded by {loading:percent}", layer=extent(layer.terms), loading=layer.loading
            )
            actions.append(Remedy(label, {"reinsurance.programmes": (ProgrammeOptions("A", (layer,)),)}))
        return Display([tower_chart(result)], [large_claims_table(result)], actions=actions)
    hints = {f"reinsurance.programmes.{at}.layers": Hint(rows=(layer,)) for at in bare if layer}
    charts = [tower_chart(result), *comparison_charts(result, gross)]
    return Display(charts, programme_tables(result, gross), hints, _next_steps(result))


def _next_steps(result: ReinsuranceResult) -> list[Remedy]:
    options, sweep = result.options, result.sweep
    if sweep:
        step = None if sweep.cheapest is None else adopt_retention(result, sweep, sweep.cheapest)
        if step is None or sweep.cheapest is None:
            return []
        label = tr("Add the cheapest as a programme: retention {amount:short}", amount=sweep.retentions[sweep.cheapest])
        return [Remedy(label, step.edits)]
    names = [programme.name for programme in options.programmes if programme.layers and programme.name]
    if not names or options.sweep is not None:
        return []
    name = options.in_force if options.in_force in names else names[0]
    return [Remedy(tr("Find the cheapest retention for “{programme}”", programme=name), {"reinsurance.sweep": name})]
