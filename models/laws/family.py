"""What the named families share."""

from typing import Any, ClassVar

from ..core.options import option
from ..core.text import Label, Text, tr
from .law import Law


class Family(Law):
    """A law whose parameters are options, so that it can be typed in a form or in a study."""

    family: ClassVar[str]
    title: ClassVar[Text]


def positive(default: float, label: Label, help: Text, **details: Any) -> Any:
    return option(default, label, help, above=0, required=True, **details)


def scale_parameter() -> Any:
    return positive(1000.0, tr("Scale"), tr("The scale, in the currency of the claims."), kind="amount")
