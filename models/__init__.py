"""The mathematics of Lundberg, free of Qt. The names in `__all__` are public; every submodule is private."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api.claim_sizes import fit_laws as fit_laws
    from .api.claim_sizes import fit_tail as fit_tail
    from .api.claim_sizes import kernel_density as kernel_density
    from .api.claims_file import read_claims as read_claims
    from .api.collective import yearly_loss as yearly_loss
    from .api.laws import claim_size_law as claim_size_law
    from .api.next_year import forecast as forecast
    from .api.programmes import price_programme as price_programme
    from .api.required_capital import capital as capital
    from .api.ruin import ruin_probability as ruin_probability
    from .api.studies import run_study as run_study
    from .core.notices import Refusal as Refusal

_MODULES = {
    "Refusal": ".core.notices",
    "capital": ".api.required_capital",
    "claim_size_law": ".api.laws",
    "fit_laws": ".api.claim_sizes",
    "fit_tail": ".api.claim_sizes",
    "forecast": ".api.next_year",
    "kernel_density": ".api.claim_sizes",
    "price_programme": ".api.programmes",
    "read_claims": ".api.claims_file",
    "ruin_probability": ".api.ruin",
    "run_study": ".api.studies",
    "yearly_loss": ".api.collective",
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> object:
    # On first use, so that the window can show before SciPy has loaded.
    if name in _MODULES:
        return getattr(import_module(_MODULES[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
