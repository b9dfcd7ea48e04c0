"""A row of bars."""

from __future__ import annotations

import math
from collections.abc import Sequence

BARS = "▁▂▃▄▅▆▇█"
# Differences below this many places are an LP solver's noise.
PLACES = 6


def sparkline(values: Sequence[float], width: int, span: tuple[float, float] | None = None) -> str:
    """`values` as `width` bars between the ends of `span`, by default their least and greatest.

    The first and the last value always show. Print the scale beside it.
    """
    finite = [round(value, PLACES) for value in values if math.isfinite(value)]
    if not finite or width < 1:
        return ""
    low, high = span or (min(finite), max(finite))
    step = (len(finite) - 1) / max(width - 1, 1)
    picked = [finite[-1 - round(back * step)] for back in reversed(range(width))]
    if high - low < 10**-PLACES:
        return BARS[len(BARS) // 2 - 1] * width
    shares = (min(max((value - low) / (high - low), 0), 1) for value in picked)
    return "".join(BARS[round(share * (len(BARS) - 1))] for share in shares)
