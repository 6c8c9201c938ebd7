"""Messages that are worded only when shown, so that any of them can be translated."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Text:
    """An English template, which is also its key in the translations, and the values that fill it."""

    template: str
    values: tuple[tuple[str, object], ...] = ()
    plural: str = ""  # the template when the value `n` is not one


# A plain string is a user's own words or a symbol, and is never translated.
Label = Text | str


def tr(template: str, /, **values: object) -> Text:
    """Mark a literal template for translation.

    A placeholder may name a kind of number, as in ``tr("above {u:amount}", u=1e4)``. A value may be
    another ``Text`` or a ``Figure``; a tuple is shown as a list.
    """
    return Text(template, tuple(values.items()))


def trn(singular: str, plural: str, /, *, n: float, **values: object) -> Text:
    """As `tr`, for a message whose grammar follows the count `n`."""
    return Text(singular, (("n", n), *values.items()), plural)
