"""Rules from the user's tables. The readers load only when there is a file to read."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from cgcolor.data.rules import Rules
from cgcolor.data.unused import DEMANDS_IGNORED, LISTS_IGNORED

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph


def read_rules(
    graph: Graph,
    *,
    allowed: str | None = None,
    forbidden: str | None = None,
    slots: str | None = None,
    sizes: str | None = None,
    capacity: int | None = None,
    demands: str | None = None,
    together: str | None = None,
    stated: Rules | None = None,
) -> Graph:
    """The graph with the rules in these files, and those `stated`, which win. Raises InputError."""
    from cgcolor.data.rule_tables.color_lists import Palette, read_color_lists
    from cgcolor.data.rule_tables.sizes import read_demands, read_sizes
    from cgcolor.data.rule_tables.slots import Calendar, read_slots
    from cgcolor.data.rule_tables.together import with_groups

    own = (stated or Rules()).fitted(replace(graph, groups=None))
    now_read = {LISTS_IGNORED: allowed or own.allowed, DEMANDS_IGNORED: demands or own.demands}
    warnings = [each for each in graph.warnings if not now_read.get(each)]
    calendar = read_slots(slots, warnings) if slots and not own.slots else Calendar(own.slots, {})
    names = Palette(calendar.names, calendar.aliases)
    if capacity and own.capacity == max(own.seats.values(), default=None):
        own = replace(own, capacity=capacity)  # it had none, or only that of its seats
    may = read_color_lists(allowed, "allowed", graph, names, warnings) if allowed else {}
    may_not = read_color_lists(forbidden, "forbidden", graph, names, warnings) if forbidden else {}
    rules = replace(
        own,
        allowed={**may, **own.allowed},
        forbidden={**may_not, **own.forbidden},
        slots=calendar.names,
        seats={**calendar.seats, **own.seats},
        days=own.days or calendar.days,
        sizes={**(read_sizes(sizes, graph, warnings) if sizes else {}), **own.sizes},
        demands={**(read_demands(demands, graph, warnings) if demands else {}), **own.demands},
    ).fitted(graph)
    rules = with_groups(together, graph, rules, warnings) if together else rules
    return replace(graph, rules=rules, warnings=tuple(warnings))
