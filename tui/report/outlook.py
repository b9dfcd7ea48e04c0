"""How much of a search is left, in words. It is an estimate, and the words say so."""

from __future__ import annotations

from cgcolor.solver.storage.run import Run
from cgcolor.tui.report.text import count

YEAR = 365.25 * 86400
UNITS = (("year", YEAR), ("day", 86400), ("hour", 3600), ("minute", 60), ("second", 1))
BEYOND_REACH = 100 * YEAR  # of one core, which is over a month on a thousand


def core_time(seconds: float) -> str:
    """To two digits, in the largest unit that gives 2 or more."""
    name, unit = next((each for each in UNITS if seconds >= 2 * each[1]), UNITS[-1])
    amount = max(1, round(float(f"{seconds / unit:.2g}")))
    return count(amount, f"core {name}") if amount < 10**7 else f"{amount:.0e} core {name}s"


def share_and_time(done: float, seconds: float) -> str:
    """As in "12% done, about 3 core hours left"."""
    if seconds > BEYOND_REACH:
        return f"beyond reach (some {core_time(seconds)})"
    share = "under 1%" if done < 0.01 else f"{min(done, 0.99):.0%}"
    return f"{share} done, about {core_time(seconds)} left"


def sentence(run: Run) -> str:
    """For a run that ended in the middle of a search."""
    if not (outlook := run.result and run.result.outlook):
        return ""
    words = share_and_time(outlook.done, outlook.core_seconds_left)
    return f"An estimate for deciding on {count(outlook.colors, 'color')}: {words}."
