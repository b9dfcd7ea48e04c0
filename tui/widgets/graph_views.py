"""The pictures of a colored graph, laid out with their captions."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from functools import cache, partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from rich.text import Text
from textual.color import Color

from cgcolor.tui.report.pictures import drawing, matrix
from cgcolor.tui.report.text import count
from cgcolor.tui.report.vocabulary import Vocabulary

if TYPE_CHECKING:
    from cgcolor.data.graph import Graph

CAPTION_WIDTH = 28
GAP = 3


def draw_matrix(
    paper: Color, terms: Vocabulary, graph: Graph, colors: Sequence[int], width: int, height: int
) -> list[Text]:
    most = max(min(2 * height, width - CAPTION_WIDTH - GAP), 1)
    picture = matrix(graph, colors, most, cache(partial(_faded, paper)))
    classes = count(max(colors), "class", "classes")
    caption = [
        "The adjacency matrix, with the vertices in the order of their colors.",
        "No edge joins two vertices of one color, so the diagonal has an empty, tinted block "
        f"for each of the {classes}.",
    ]
    if max(colors) > most:
        caption[1] = f"At this size the {classes} are too many to tell apart."
    if graph.rules and graph.rules.has_demands:
        caption.append("Here each vertex has only the first of its colors.")
    if graph.vertices > most:
        each = f"{graph.vertices / most:,.1f}".removesuffix(".0")
        caption.append(f"A row stands for about {each} vertices. Denser is stronger.")
    side = picture[0].cell_len
    room = min(width - side - GAP, 2 * CAPTION_WIDTH)
    words = [Text(line) for part in caption for line in (*textwrap.wrap(terms.say(part), room), "")]
    return _beside(picture, words, side + GAP)


def _faded(paper: Color, color: str, strength: float) -> str:
    return paper.blend(Color.parse(color), strength).hex6


def draw_both(
    terms: Vocabulary, graph: Graph, colors: Sequence[int], width: int, height: int
) -> list[Text]:
    half = (width - GAP) // 2
    left, right = (
        [
            Text(terms.say(title).center(half), "bold"),
            *drawing(graph, colors, half, height - 2, complement),
        ]
        for title, complement in (
            ("G: no edge within a class", False),
            ("Complement: each class is a clique", True),
        )
    )
    key = Text(terms.say("Each vertex shows as label:color.").center(width), "dim")
    return [*_beside(left, right, half + GAP), key]


def _beside(left: list[Text], right: list[Text], start: int) -> list[Text]:
    return [
        Text.assemble(first, " " * (start - first.cell_len), second)
        for first, second in zip_longest(left, right, fillvalue=Text())
    ]
