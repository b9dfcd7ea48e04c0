"""Seeded: a table gives the graph that was written into it, or a refusal, and never another."""

import os
import random
from collections import Counter

from cgcolor.data import Choice, DoubtError, InputError
from tests.data.helpers import networkx_parts, parts, read
from tests.data.made_up_tables import random_case

CASES = int(os.environ.get("CGCOLOR_TEST_TABLES", "400"))


def outcome(case, format=None, choice=None, depth=0):
    """ "right", "wrong", "advised" if some advice leads to the right graph, or else "refused"."""
    try:
        graph = read(case.data, "table.csv", format, choice=choice or Choice())
    except DoubtError as doubt:
        ways = doubt.suggestions if depth < 2 else ()
        leads = (outcome(case, way.format, way.choice, depth + 1) for way in ways)
        return "advised" if any(each in ("right", "advised") for each in leads) else "refused"
    except InputError:
        return "refused"
    labels, edges = parts(graph)

    def known_as(some):
        return frozenset(case.aliases.get(label, label) for label in some)

    is_right = (known_as(labels), set(map(known_as, edges))) == networkx_parts(case.graph)
    return "right" if is_right else "wrong"


def test_a_table_is_right_or_refused():
    tally = Counter()
    for seed in range(CASES):
        case = random_case(random.Random(seed))
        tally[result := outcome(case)] += 1
        assert result != "wrong", (seed, case.layout, case.data.decode())
    print(dict(tally))
    assert tally["right"] > 0.8 * CASES
    assert tally["refused"] < 0.01 * CASES
