"""Finds the column, sheet or cover that the analyst names, and offers the others as remedies."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches

from ..core.notices import Refusal, Remedy
from ..core.text import Text, tr
from .words import cleaned, folded, shortened

MOST_BUTTONS = 4
_MOST_LISTED = 12


def position_of(wanted: str, names: Sequence[str]) -> int | None:
    """The position of the one name that matches, whatever its case, spaces and accents."""
    for plain in (cleaned, lambda name: cleaned(name).casefold(), folded):
        matches = [at for at, name in enumerate(names) if plain(name) == plain(wanted)]
        if len(matches) == 1:
            return matches[0]
    return None


def pick(wanted: str, names: Sequence[str], key: str, refusal: Callable[[str, tuple[str, ...]], Text]) -> int:
    """The position of the name that the analyst gave. One that is not there is refused, with the nearest ones first."""
    if (position := position_of(wanted, names)) is not None:
        return position
    by_fold = {folded(name): name for name in names if name}
    nearest = [by_fold[name] for name in get_close_matches(folded(wanted), by_fold, MOST_BUTTONS)]
    ordered = list(dict.fromkeys([*nearest, *filter(None, names)]))
    raise Refusal(refusal(shortened(wanted), listed(ordered)), key, offers(ordered, key))


def listed(names: Sequence[str]) -> tuple[str, ...]:
    """The first few names, shortened for a message, with an ellipsis for the rest."""
    return (*map(shortened, names[:_MOST_LISTED]), *(["…"] if len(names) > _MOST_LISTED else []))


def offers(names: Sequence[str], key: str) -> tuple[Remedy, ...]:
    """A remedy for each of the first few names, which sets the study `key` to it."""
    return tuple(Remedy(tr("Use “{name}”", name=shortened(name, 30)), {key: name}) for name in names[:MOST_BUTTONS])
