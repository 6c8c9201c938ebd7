"""Every named family. A new law is its own file and one line here."""

from .beta_prime import BetaPrime
from .burr import Burr
from .champernowne import Champernowne
from .coxian import Coxian2
from .discrete import Discrete
from .exponential import Exponential
from .family import Family
from .gamma import Gamma
from .gpd import Gpd
from .loglogistic import Loglogistic
from .lognormal import Lognormal
from .lomax import Lomax
from .pareto import Pareto
from .weibull import Weibull

_ALL: tuple[type[Family], ...] = (
    Exponential,
    Gamma,
    Weibull,
    Lognormal,
    Pareto,
    Lomax,
    Loglogistic,
    Burr,
    BetaPrime,
    Champernowne,
    Gpd,
    Coxian2,
    Discrete,
)

FAMILIES = {law.family: law for law in _ALL}
TYPED_ONLY = (Coxian2.family, Discrete.family)
FITTED = tuple(name for name in FAMILIES if name not in TYPED_ONLY)
