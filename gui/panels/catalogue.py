"""The docks, in the order of the work, each with the sections that name it in the registry."""

from models.core.text import Text, tr
from models.study.registry import ENTRIES

_TITLES = {
    "data_import": tr("Data import"),
    "kernel_estimator": tr("Kernel estimator"),
    "evt_threshold": tr("EVT threshold"),
    "collective_model": tr("Collective model"),
    "ruin_simulator": tr("Ruin simulator"),
    "uncertainty": tr("Uncertainty"),
}


def _panels() -> dict[str, tuple[Text, tuple[str, ...]]]:
    """A dock without a title here takes that of its first section, and stands after the dock of the section before."""
    order = list(_TITLES)
    previous = order[0]
    for entry in ENTRIES.values():
        if entry.panel not in order:
            order.insert(order.index(previous) + 1, entry.panel)
        previous = entry.panel
    names = {panel: tuple(name for name, entry in ENTRIES.items() if entry.panel == panel) for panel in order}
    return {panel: (_TITLES.get(panel) or ENTRIES[names[panel][0]].title, names[panel]) for panel in order}


PANELS = _panels()
