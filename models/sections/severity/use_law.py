"""The button that makes a fitted law the claim size of the forecast."""

from ...core.notices import Remedy
from ...core.text import Text, tr

_USE_THIS_LAW = tr("Use this law")


def use_law(source: str, family: str | None = None, label: Text = _USE_THIS_LAW) -> Remedy:
    """The button that makes the law of this `source` the forecast's claim size.

    The fields are set one by one, so that the forecast keeps its claim limit.
    """
    fields = {"source": source, "family": family, "typed": None}
    return Remedy(label, {f"forecast.severity.{name}": value for name, value in fields.items()})
