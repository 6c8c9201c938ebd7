"""The root of a function between two points."""

from collections.abc import Callable

from scipy import optimize


def find_root(function: Callable[[float], float], low: float, high: float, **tolerances: float) -> float:
    """The root of `function`, whose sign differs at `low` and `high`, by Brent's method; else a `ValueError`.

    SciPy wraps the function in a circle of references, which would keep its arrays until the collector came.
    """
    held = [function]
    try:
        return float(optimize.brentq(lambda x: held[0](x), low, high, **tolerances))
    finally:
        held.clear()
