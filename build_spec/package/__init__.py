"""Lundberg from Python: the analyses of the application, without its window."""

from importlib import import_module as _import_module
from typing import Any as _Any

_models = _import_module(".models", __name__)

__version__: str = _import_module(".models.version", __name__).VERSION
__all__ = list(_models.__all__)


def __getattr__(name: str) -> _Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_models, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
