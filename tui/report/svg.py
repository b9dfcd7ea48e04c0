"""Lines of a terminal as an SVG picture.

Rich's own export places text by `textLength` and no-break spaces, which librsvg ignores, and it
links to a font on the web. Here each phrase stands at its own column.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from html import escape

from rich.cells import cell_len
from rich.color import blend_rgb
from rich.segment import Segment
from rich.style import Style
from rich.terminal_theme import TerminalTheme

FONT_SIZE = 15
CELL_WIDTH = 9.03  # the advance of the usual monospaced fonts, 0.602 of their size
LINE_HEIGHT = 17.5  # at which the upright strokes of a plot just meet
MARGIN = 18
FONTS = "'DejaVu Sans Mono', Menlo, Consolas, monospace"
DIMMING = 0.35
# Words with single spaces between them, or a few signs, which may come from a wider font.
_PHRASE = re.compile(r"[!-~]+(?: [!-~]+)*|[^ -~]{1,8}")


def picture(lines: Iterable[list[Segment]], title: str, theme: TerminalTheme) -> str:
    rows = list(lines)
    width = max(map(Segment.get_line_length, rows), default=0) * CELL_WIDTH + 2 * MARGIN
    height = len(rows) * LINE_HEIGHT + 2 * MARGIN
    size = f'width="{width:.0f}" height="{height:.0f}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {width:.0f} {height:.0f}"'
        f' font-family="{FONTS}" font-size="{FONT_SIZE}">',
        f"<title>{escape(title)}</title>",
        f'<rect {size} fill="{theme.background_color.hex}"/>',
        *(text for number, row in enumerate(rows) for text in _phrases(row, number, theme)),
        "</svg>\n",
    ]
    return "\n".join(parts)


def _phrases(row: list[Segment], number: int, theme: TerminalTheme) -> Iterator[str]:
    column, y = 0, MARGIN + FONT_SIZE + number * LINE_HEIGHT
    for text, style, _ in Segment.simplify(row):
        for phrase in _PHRASE.finditer(text):
            x = MARGIN + (column + cell_len(text[: phrase.start()])) * CELL_WIDTH
            place = f'x="{x:.1f}" y="{y:g}" textLength="{cell_len(phrase[0]) * CELL_WIDTH:.1f}"'
            yield f"<text {place} {_look(style or Style(), theme)}>{escape(phrase[0])}</text>"
        column += cell_len(text)


def _look(style: Style, theme: TerminalTheme) -> str:
    color = style.color.get_truecolor(theme) if style.color else theme.foreground_color
    if style.dim:
        color = blend_rgb(color, theme.background_color, DIMMING)
    weight = ' font-weight="bold"' if style.bold else ""
    slant = ' font-style="italic"' if style.italic else ""
    return f'fill="{color.hex}"{weight}{slant}'
