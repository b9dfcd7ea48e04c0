"""The app on a terminal that shows only ASCII."""

from __future__ import annotations

from rich.cells import cell_len
from rich.segment import Segment
from textual.color import Color
from textual.filter import LineFilter

from cgcolor.tui.report.text import ascii_glyph

# Two letters for one sign, in the room of the sign and a space beside it.
_SQUEEZED = {"≤ ": "<=", "≥ ": ">=", " ≤": "<=", " ≥": ">="}


class AsciiFilter(LineFilter):
    """Redraws every line in ASCII, cell for cell."""

    def apply(self, segments: list[Segment], background: Color) -> list[Segment]:
        return [
            segment if segment.text.isascii() else segment._replace(text=_redrawn(segment.text))
            for segment in segments
        ]


def _redrawn(text: str) -> str:
    for sign, letters in _SQUEEZED.items():
        text = text.replace(sign, letters)
    redrawn = "".join(ascii_glyph(glyph) * cell_len(glyph) for glyph in text)
    cells = cell_len(text)
    return redrawn[:cells].ljust(cells)
