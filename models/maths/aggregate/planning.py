"""Former names, until their last user has changed to `refinement`."""

from .refinement import PILOT_NODES, GridRefiner, targets_for

__all__ = ["PILOT_NODES", "Planner", "targets_for"]


class Planner(GridRefiner):
    sketch = GridRefiner.unrefined
