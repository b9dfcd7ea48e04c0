"""Words and numbers for display. Bounds round outward, so that what is shown is still proved."""

from __future__ import annotations

import colorsys
import math
import os
import sys
import unicodedata
from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

NOTHING = "–"
LP_NOISE = 1e-7  # the feasibility tolerance of the LP solver

_SPELLED = str.maketrans(
    {
        "χ": "chi",
        "ω": "omega",
        "ε": "epsilon",
        "λ": "lambda",
        "≤": "<=",
        "≥": ">=",
        "≈": "~",
        "…": "...",
        "∞": "inf",
    }
)
_DRAWN = {
    glyph: stand_in
    for glyphs, stand_in in (
        ("─╌╴╶╸╺–—▔▃", "-"),
        ("━═▄▅", "="),
        ("┄·…▂", "."),
        ("┆", ":"),
        ("│┃║▏▕▎▊", "|"),
        ("▁", "_"),
        ("▆▇█▓▀▌▐■", "#"),
        ("▘▝", "'"),
        ("▖▗", ","),
        ("▚", "\\"),
        ("▞", "/"),
        ("●•◆", "*"),
        ("○", "o"),
        ("✓†", "+"),
        ("‡", "!"),
        ("✗×", "x"),
        ("▲↑", "^"),
        ("▼↓", "v"),
        ("▶►→›❯", ">"),
        ("◀←‹", "<"),
        ("χ", "X"),
        ("ε", "e"),
        ("’", "'"),
    )
    for glyph in glyphs
}


def wants_ascii(environ: Mapping[str, str] = os.environ) -> bool:
    """Whether the user's locale is one without UTF-8. No locale at all is no such claim."""
    if choice := environ.get("CGCOLOR_ASCII"):
        return choice != "0"
    names = ["LC_ALL", "LC_CTYPE", "LANG"]
    if sys.flags.utf8_mode and environ.get("LC_CTYPE") == "C.UTF-8":
        names.remove("LC_CTYPE")  # Python's own stand-in for the C locale
    locale = next((environ[name] for name in names if environ.get(name)), "UTF-8")
    return "utf8" not in locale.lower().replace("-", "")


def spelled(text: str) -> str:
    """`text` with its mathematical signs spelled in ASCII, which makes it longer."""
    return text.translate(_SPELLED)


def ascii_glyph(glyph: str) -> str:
    """The ASCII character that looks most like `glyph`."""
    if glyph in _DRAWN:
        return _DRAWN[glyph]
    if "\u2500" <= glyph <= "\u257f":
        return "+"
    if "\u2580" <= glyph <= "\u259f":
        return "#"
    base = unicodedata.normalize("NFD", glyph)[0]
    return base if base.isascii() else "?"


def to_ascii(text: str) -> str:
    """`text` for a terminal that shows only ASCII."""
    return "".join(map(ascii_glyph, spelled(text)))


def down(value: float | None, places: int = 4) -> str:
    """A lower bound, rounded down."""
    return _rounded(value, places, ROUND_FLOOR)


def up(value: float | None, places: int = 4) -> str:
    """An upper bound, rounded up."""
    return _rounded(value, places, ROUND_CEILING)


def lp_value(value: float | None) -> str:
    """A master's value, rounded up once the LP solver's noise is off it."""
    return up(None if value is None else value * (1 - LP_NOISE))


def _rounded(value: float | None, places: int, rounding: str) -> str:
    if value is None or not math.isfinite(value):
        return NOTHING
    # Through the shortest decimal, so that 2.9 is not taken for 2.8999….
    return str(Decimal(repr(float(value))).quantize(Decimal(10) ** -places, rounding))


def whole(value: int | None) -> str:
    return NOTHING if value is None else f"{value:,}"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def duration(seconds: float | None) -> str:
    if seconds is None:
        return NOTHING
    if seconds < 9.995:
        return f"{seconds:.2f} s"
    if seconds < 99.95:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes < 60:
        return f"{minutes} min {rest:02} s"
    hours, minutes = divmod(minutes, 60)
    return f"{hours} h {minutes:02} min" if hours < 100 else f"{hours // 24:,} days"


def class_color(number: int) -> str:
    """A color to show a class in. Steps of the golden angle keep neighbors in the order apart."""
    parts = colorsys.hls_to_rgb((0.6 + 0.381966 * (number - 1)) % 1, 0.6, 0.62)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
