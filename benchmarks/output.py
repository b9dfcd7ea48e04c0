"""Markdown tables on standard output, and plots in build/bench."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).resolve().parents[1] / "build" / "bench"
CERTIFICATES = FOLDER / "certificates"


def run_parts(description: str | None, parts: Sequence[Callable[[], None]], usual: int) -> None:
    """Run the parts named on the command line, or the first `usual` ones."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(by_name))
    names = parser.parse_args().parts or list(by_name)[:usual]
    if unknown := set(names) - set(by_name):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    for name in names:
        by_name[name]()


def heading(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---|" + "--:|" * (len(columns) - 1))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(_cell, cells))} |", flush=True)


def span(lower: int, upper: int | None) -> str:
    return str(lower) if lower == upper else f"{lower}–{upper}"


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3f}" if value < 1 else f"{value:.2f}" if value < 100 else f"{value:.0f}"
    return str(value)


@contextmanager
def plot(name: str) -> Iterator[Any]:
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure((7.5, 3.8), layout="constrained")
    axes = figure.subplots()
    axes.spines[["top", "right"]].set_visible(False)
    yield axes
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    FOLDER.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(FOLDER / f"{name}.svg", metadata={"Date": None, "Creator": None})
