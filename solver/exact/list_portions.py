"""The list search's tree in portions, one for each thread, and those portions in a checkpoint."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from cgcolor.solver.continuation import State
from cgcolor.solver.exact.list_tree import DEPTH, FLOOR, OUTCOME, SEARCHING, Levels, SetList
from cgcolor.solver.jit.primitives import Shorts, unpack
from cgcolor.solver.model.memory import whole_numbers

_BY_PLACE = ("listed", "reduced", "shortfall")  # the other arrays but `counters` go by depth


@dataclass(eq=False)
class Portion:
    """A part of the tree, with the steps that it has taken."""

    levels: Levels | None  # None once it is closed
    log: list[Shorts]

    def state(self) -> State:
        """A copy of what is in use."""
        state: State = {"log": np.concatenate([np.zeros(0, np.uint16), *self.log])}
        if levels := self.levels:
            depths = int(levels.counters[DEPTH]) + 1
            ends = dict.fromkeys(_BY_PLACE, levels.last[depths - 1]) | {"counters": None}
            arrays = levels._asdict().items()
            state["levels"] = {name: each[: ends.get(name, depths)].copy() for name, each in arrays}
        return state


def restored_levels(stored: State, blank: Levels, set_list: SetList) -> Levels:
    """`blank` is a root, and is filled in. Raises ValueError unless the kernel can trust it.

    That a set was rightly struck off cannot be seen here. Only a recorded proof shows it.
    """
    everything = blank.uncovered_bits[0].copy()
    for name, array in blank._asdict().items():
        np.copyto(array[: len(stored[name])], stored[name], casting="no")
    levels, listed, count = blank, len(set_list.bits), len(set_list.near)
    floor, depth = (int(levels.counters[place]) for place in (FLOOR, DEPTH))
    if not 0 <= floor <= depth <= set_list.colors or levels.counters[OUTCOME] != SEARCHING:
        raise ValueError("the tree is at no level")
    first, last = levels.first[: depth + 1], levels.last[: depth + 1]
    ends = np.column_stack([first, last]).ravel()
    if (np.diff(ends, prepend=0, append=len(stored["listed"])) < 0).any():
        raise ValueError("the lists overlap")
    whole_numbers(levels.listed[: last[-1]], np.int32, listed)
    whole_numbers(levels.basic[: depth + 1].ravel(), np.int32, listed, least=-count)
    chosen = set_list.bits[whole_numbers(levels.trying[:depth], np.int64, listed)]
    uncovered = np.bitwise_and.accumulate(np.vstack([everything, ~chosen]))
    flags = levels.uncovered[: depth + 1]
    fits = np.array_equal(unpack(uncovered, count), flags[:, :count]) and not flags[:, count:].any()
    if not fits or not np.array_equal(uncovered, levels.uncovered_bits[: depth + 1]):
        raise ValueError("the levels do not follow from the classes that were chosen")
    return levels
