"""Takes colors away from a coloring, by one race of local searches after another.

A race for one color fewer always runs. If that takes long, a second one aims further, at the number
of colors that the user asked about, or else at a few less. The tighter problem forces larger
classes, so its near misses often give a coloring that the looser one would not find.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from cgcolor.solver.heuristics.race import Race
from cgcolor.solver.model.bounds import Bounds
from cgcolor.solver.runtime.scheduler import TaskContext
from cgcolor.solver.tuning import DEFAULTS


@dataclass(frozen=True)
class DescentTuning:
    """Rounds begin short, since most colors go at once, and double. Times are nominal seconds."""

    first_round_a_vertex: float = 8e-6  # for `overhead` more vertices than there are
    overhead: int = 10
    max_round: float = 0.05
    far_after: float = 0.1  # on one number of colors, before the second race begins
    far_colors: int = 2  # fewer than the first race has,
    far_part: float = 0.04  # or this part of them, if that is more
    far_share: float = DEFAULTS["far_share"]  # beside 1 for the first race
    asked_share: float = 5.0  # where it is for the user's number
    repair_share: float = 0.1


def descend(
    bounds: Bounds,
    context: TaskContext,
    on_turn: Callable[[int, int], None] = lambda colors, moves: None,
    on_gain: Callable[[], None] = lambda: None,
) -> None:
    """Improve the coloring until `bounds` is settled. `on_turn(colors, moves)` ends each round."""
    tuning = context.tuning[DescentTuning]
    near: Race | None = None
    far: Race | None = None
    while not bounds.settled():
        colors, began = bounds.upper - 1, context.spent
        if far and far.colors >= colors:
            near, far = far, None
        if not near or near.colors != colors:
            near = Race(bounds, colors, near, context, on_gain)
        work = tuning.first_round_a_vertex * (bounds.graph.vertices + tuning.overhead)
        with context.until(partial(_is_needless, bounds, colors)):
            while True:
                near.run(work)
                context.check()
                aim, share = _far_aim(bounds, colors, tuning)
                if share and aim < colors and context.spent > began + tuning.far_after:
                    if not far or far.colors != aim:
                        far = Race(bounds, aim, far, context, on_gain, afresh=True)
                    far.run(work * share)
                    context.check()
                    far.repair(colors, work * tuning.repair_share)
                work = max(work, min(2 * work, tuning.max_round))
                on_turn(colors, near.moves + (far.moves if far else 0))
                context.review_share()


def _is_needless(bounds: Bounds, colors: int) -> bool:
    return bounds.upper <= colors or bounds.settled()


def _far_aim(bounds: Bounds, colors: int, tuning: DescentTuning) -> tuple[int, float]:
    """The colors of the second race, and its share."""
    if bounds.is_asked:
        return bounds.enough(), tuning.asked_share
    fewer = max(tuning.far_colors, round(tuning.far_part * colors))
    return max(bounds.enough(), colors - fewer), tuning.far_share
