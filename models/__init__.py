"""The mathematics of Lundberg, free of Qt. The names in `__all__` are public; every submodule is private."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .study.api import Refusal, claim_size_law, run_study

__all__ = ["Refusal", "claim_size_law", "run_study"]


def __getattr__(name: str) -> object:
    # On first use, so that the window can show before SciPy has loaded.
    if name in __all__:
        return getattr(import_module(".study.api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
