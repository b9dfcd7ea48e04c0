import io
import math
import random

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rich.console import Console
from rich.text import Text

from cgcolor.data.graph import Graph
from cgcolor.tui.report.pictures import drawing, matrix, matrix_slots
from cgcolor.tui.report.plot import LinePlot, Series
from cgcolor.tui.report.sparkline import sparkline
from cgcolor.tui.report.summary import COLUMNS, summary_table
from cgcolor.tui.report.text import class_color
from tests.tui.made_up import five_cycle_run

NUMBERS = st.floats(-1e9, 1e9) | st.sampled_from([math.inf, math.nan, 0.0])


def plain(lines):
    return [line.plain for line in lines]


def test_a_sparkline_spans_its_values():
    assert sparkline(range(8), 8) == "▁▂▃▄▅▆▇█"
    assert sparkline([0, *[5] * 1000, 7], 3) == "▁▆█"


def test_a_sparkline_ignores_noise_and_infinity():
    assert len(set(sparkline([9, 9 + 1e-9, math.inf, 9 - 1e-9, math.nan], 10))) == 1
    assert sparkline([math.inf], 10) == ""


def test_a_plot_puts_each_value_beside_its_label():
    plot = LinePlot([Series("up", [(0, 0), (10, 2), (20, 4), (30, 4)])], height=8)
    assert plain(plot.lines(35))[1:6] == [
        "4 ┤                     ╭──────────",
        "  │                     │",
        "2 ┤          ╭──────────╯",
        "  │          │",
        "0 ┤──────────╯",
    ]


def test_a_log_scale_spaces_powers_evenly():
    points = [(1, 1), (2, 1e-2), (3, 1e-4)]
    rows = plain(LinePlot([Series("gap", points)], height=8, log_y=True).lines(40))[1:6]
    assert [row.partition("┤")[0].strip() for row in rows[::2]] == ["1", "0.01", "0.0001"]


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(NUMBERS, NUMBERS)), st.booleans(), st.booleans(), st.integers(30, 200))
def test_any_points_plot_within_the_room_given(points, log_x, log_y, width):
    curve = Series("any", sorted(point for point in points if not math.isnan(point[0])))
    lines = LinePlot(
        [curve, Series("none", []), Series("one", [(1, 1)])], "x", 12, log_x, log_y
    ).lines(width)
    assert len(lines) <= 12
    assert max(line.cell_len for line in lines) <= width


@pytest.mark.parametrize("width", [50, 80, 200])
def test_a_narrow_summary_loses_no_column(width):
    console = Console(file=io.StringIO(), width=width)
    console.print(summary_table([five_cycle_run()]))
    shown = console.file.getvalue()
    assert all((column.short or column.title) in shown for column in COLUMNS)
    assert max(map(len, shown.splitlines())) <= width


def test_the_matrix_is_the_adjacency_matrix_in_the_order_of_the_colors():
    graph = nx.gnp_random_graph(12, 0.5, seed=1)
    color = {v: c + 1 for v, c in nx.greedy_color(graph).items()}
    lines = plain(
        matrix(Graph.from_networkx(graph), [color[v] for v in graph], 12, lambda ink, _: ink)
    )
    pixels = [[glyph in half for glyph in line] for line in lines for half in ("▀█", "▄█")]
    order = sorted(graph, key=color.get)
    assert pixels == [[graph.has_edge(u, v) for v in order] for u in order]


@pytest.mark.parametrize("seed", range(10))
def test_a_shrunken_matrix_keeps_classes_apart(seed):
    rng = random.Random(seed)
    colors = [min(rng.randint(1, 15), rng.randint(1, 15)) for _ in range(300)]
    slots = matrix_slots(colors, 34).tolist()
    assert set(slots) == set(range(max(slots) + 1))
    assert max(slots) < 34
    assert len(set(zip(slots, colors, strict=True))) == len(set(slots))


def test_only_the_complement_has_lines_within_a_class():
    ring, colors = Graph.from_networkx(nx.cycle_graph("abcde")), [1, 2, 1, 2, 3]
    own, other = (Text().join(drawing(ring, colors, 36, 15, flag)) for flag in (False, True))
    assert {span.style for span in other.spans} >= {class_color(1), class_color(2)}
    assert not {span.style for span in own.spans} & set(map(class_color, colors))
    assert all(label in own.plain for label in ("a:1", "b:2", "c:1", "d:2", "e:3"))
