"""What the yearly loss says of a grid, or of a method on a grid, that the study set."""

from collections.abc import Iterator

from ...core.notices import Notice, Refusal
from ...core.text import tr
from ...maths.aggregate.specified_grids import MOST_NODES, SpecifiedGrids, UnusableGrid
from .options import AUTOMATIC_GRID, METHODS, USE_FFT, CollectiveOptions

_PANJER_FAULTS = {
    "outside_class": tr("Panjer's recursion does not apply to a fixed count, so the Fourier transform is used."),
    "unstable": tr("Panjer's recursion is unstable for these counts, so the Fourier transform is used."),
}


def overflow_refusal(key: str) -> Refusal:
    """The refusal of a VaR too large to compute, which asks for a claim limit at `key`."""
    return Refusal(tr("The yearly loss at this level is too large to compute: set a claim limit."), key)


def grid_refusal(unusable: UnusableGrid, options: CollectiveOptions) -> Refusal:
    """Why the grid or the method that the study set cannot be used, and how to go back to an automatic one."""
    if unusable.fault == "too_slow":
        message = tr(
            "{method} would take too long on {nodes:count} nodes: take a larger step, or the Fourier transform.",
            method=METHODS[options.method],
            nodes=unusable.size,
        )
        return Refusal(message, "collective.method", (USE_FFT,))
    message, key = {
        "infinite_mean": (
            tr("The mean is infinite, so the stop-loss error cannot be a share of it: clear it, or limit the claims."),
            "stop_loss_error",
        ),
        "rounding_drift": (
            tr("With so many claims, this rounding distorts the total on any grid: use the mean-preserving one."),
            "discretisation",
        ),
        "step_too_small": (
            tr(
                "A step of {step:amount} needs more than the {most:count} nodes that fit in memory: give a larger one.",
                step=unusable.size,
                most=MOST_NODES,
            ),
            "step" if options.step else "stop_loss_error",
        ),
        "too_few_nodes": (
            tr("So few nodes cannot reach the VaR with this rounding: give more, or leave them empty."),
            "nodes",
        ),
    }[unusable.fault]
    return Refusal(message, f"collective.{key}", (AUTOMATIC_GRID,))


def grid_notices(grids: SpecifiedGrids) -> Iterator[Notice]:
    """The notices of a grid that ends too soon, or on which Panjer's recursion is unavailable."""
    for fault in grids.panjer_faults:
        yield Notice("panjer_unavailable", _PANJER_FAULTS[fault], warning=False)
    end, lost = grids.main.last, grids.main.lost_mass
    if not grids.is_fixed:
        if grids.is_short:
            message = tr("This grid ends at {end:amount}, so the figures above it come from automatic grids.", end=end)
            yield Notice("beyond_grid", message, warning=False)
    elif grids.is_short:
        message = tr(
            "The grid ends at {end:amount} and leaves out a probability of {lost:probability}, so the figures "
            "past it are unavailable: give more nodes or a larger step.",
            end=end,
            lost=lost,
        )
        yield Notice("grid_too_short", message, remedies=(AUTOMATIC_GRID,))
    elif lost > 1e-6:
        message = tr(
            "The grid ends at {end:amount} and leaves out a probability of {lost:probability}, which does not "
            "affect these figures.",
            end=end,
            lost=lost,
        )
        yield Notice("grid_too_short", message, warning=False, remedies=(AUTOMATIC_GRID,))
