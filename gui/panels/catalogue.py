"""The docks, in the order of the work, each with the sections that name it in the registry."""

from models.core.text import Text, tr
from models.study.registry import ENTRIES

OVERVIEW = "overview"
_TITLES = {
    "data_import": tr("Data import"),
    "kernel_estimator": tr("Kernel estimator"),
    "evt_threshold": tr("EVT threshold"),
    "forecast": tr("Forecast"),
    "reinsurance": tr("Reinsurance"),
    "capital": tr("Capital"),
    "collective_model": tr("Collective model"),
    "ruin_simulator": tr("Ruin simulator"),
    "uncertainty": tr("Uncertainty"),
    "research": tr("Research"),
}


def _panels() -> dict[str, tuple[Text, tuple[str, ...]]]:
    """A dock without a title here comes last, under that of its first section."""
    names: dict[str, list[str]] = {panel: [] for panel in _TITLES}
    for name, entry in ENTRIES.items():
        names.setdefault(entry.panel, []).append(name)
    return {key: (_TITLES.get(key) or ENTRIES[held[0]].title, tuple(held)) for key, held in names.items() if held}


PANELS = _panels()
DOCK_TITLES = {OVERVIEW: tr("Overview")} | {key: title for key, (title, _) in PANELS.items()}
