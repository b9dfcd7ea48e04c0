"""The timetabling competition's formats, GeoJSON and CG:SHOP, against their definitions."""

import itertools
import json
import random
import sys

import networkx as nx
import pytest

from tests.data.helpers import networkx_parts, parts, read, refusal, stated

TAKES = [(0, 1, 2), (2, 3), (1,), (3, 0)]
CLASHES = stated("0~1|0~2|1~2|2~3|0~3|4")
CTT = """Name: Small
Courses: 4
Rooms: 1
Days: 2
Periods_per_day: 2
Curricula: 1
Constraints: 0

COURSES:
art ann 2 1 9
bio ann 1 1 9
law bo 1 1 9
zoo cy 1 1 9

ROOMS:
hall 20

CURRICULA:
first 2 bio law

UNAVAILABILITY_CONSTRAINTS:

END.
"""


def tim(has_periods):
    attends = [int(event in taken) for taken in TAKES for event in range(5)]
    rest = [1] * (1 + 5) + ([1] * 5 * 45 + [0] * 25) * has_periods
    return "5 1 1 4\n" + "".join(f"{number}\n" for number in [30, *attends, *rest])


def exam():
    rows = (["90", *(str(s) for s, taken in enumerate(TAKES) if e in taken)] for e in range(5))
    return "[Exams:5]\n" + "".join(", ".join(row) + "\n" for row in rows) + "[Rooms:1]\n9, 0\n"


FILES = {
    "tim of 2002": (tim(False), CLASHES),
    "tim of 2007": (tim(True), CLASHES),
    "exam": (exam(), CLASHES),
    "ctt": (CTT, stated("art~bio|bio~law|zoo")),
}


@pytest.mark.parametrize("case", FILES)
def test_competition_files_say_what_is_left_out(case):
    text, expected = FILES[case]
    graph = read(text, "unnamed")
    assert parts(graph) == expected
    assert graph.warnings[0].startswith("left out:")


@pytest.mark.parametrize(("case", "line"), [("tim of 2007", 9), ("exam", 2), ("ctt", 12)])
def test_a_lost_line_breaks_a_count(case, line):
    lines = FILES[case][0].splitlines(keepends=True)
    del lines[line]
    assert "but lists" in (cause := refusal("".join(lines), f"x.{case[:4].strip()}")) or (
        "counts call for" in cause
    )


def regions(**rings):
    features = [
        {
            "type": "Feature",
            "properties": {"kind": "county", "name": name},
            "geometry": {"type": "Polygon", "coordinates": [[*ring, ring[0]]]},
        }
        for name, ring in rings.items()
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def box(x, y, width=1, height=1):
    return [(x, y), (x + width, y), (x + width, y + height), (x, y + height)]


def test_a_corner_is_no_border():
    pytest.importorskip("shapely")
    squares = {f"{x}{y}": box(x, y) for x in range(3) for y in range(3)}
    grid = nx.relabel_nodes(nx.grid_2d_graph(3, 3), lambda v: f"{v[0]}{v[1]}")
    assert parts(read(regions(**squares))) == networkx_parts(grid)


def test_a_map_whose_borders_do_not_match_is_refused():
    pytest.importorskip("shapely")
    text = regions(a=box(0, 0), b=box(0.999, 0), c=box(2, 0))
    assert '"b" and "c" run side by side' in refusal(text)


def test_segments_against_brute_force():
    pytest.importorskip("shapely")
    rng = random.Random(1)
    points = rng.sample(list(itertools.product(range(4), repeat=2)), 10)  # many are collinear
    ends = rng.sample(list(itertools.combinations(points, 2)), 25)

    def side(a, b, p):
        return (b[0] - a[0]) * (p[1] - a[1]) - (b[1] - a[1]) * (p[0] - a[0])

    def is_inside(p, a, b):
        return side(a, b, p) == 0 and min(a, b) < p < max(a, b)

    def clash(s, t):
        cross = all(side(*a, b[0]) * side(*a, b[1]) < 0 for a, b in ((s, t), (t, s)))
        return cross or any(is_inside(p, *b) for a, b in ((s, t), (t, s)) for p in a)

    truth = nx.empty_graph(25)
    truth.add_edges_from(
        p for p in itertools.combinations(truth, 2) if clash(*(ends[v] for v in p))
    )
    x, y = zip(*points, strict=True)
    i, j = ([points.index(pair[at]) for pair in ends] for at in (0, 1))
    text = json.dumps({"n": 10, "m": 25, "x": x, "y": y, "edge_i": i, "edge_j": j})
    assert parts(read(text)) == networkx_parts(truth)
    assert '"m" does not match' in refusal(text.replace('"m": 25', '"m": 26'))


def test_without_shapely_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "shapely.geometry", None)
    assert "cgcolor[shapes]" in refusal(regions(a=box(0, 0)))


def test_damaged_json_gives_its_error_and_no_warning_of_pythons(recwarn):
    assert "damaged or cut off" in str(refusal('{"edges": [[1, 2], [2, 1if]]}', "graph.json"))
    assert not recwarn
