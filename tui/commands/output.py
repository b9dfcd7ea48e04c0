"""What the commands print. Results go to standard output, and all else to standard error."""

from __future__ import annotations

import json
import sys
from dataclasses import replace
from typing import TYPE_CHECKING, Any, TextIO

from cgcolor.data import printable
from cgcolor.tui.report.text import spelled, to_ascii, wants_ascii

if TYPE_CHECKING:
    from rich.console import Console, RenderableType

FAILURE = 1
BAD_INPUT = 2
INTERRUPTED = 130

WIDTH_OF_A_FILE = 160


def is_ascii(stream: TextIO) -> bool:
    return wants_ascii() or "utf" not in (stream.encoding or "").lower()


def say(text: str, stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    line = printable(text)
    print(to_ascii(line) if is_ascii(stream) else line, file=stream, flush=True)


def complain(text: str) -> None:
    say(f"cgcolor: {text}", sys.stderr)


def warn(text: str) -> None:
    complain(f"warning: {text}")


def print_json(content: dict[str, Any]) -> None:
    print(json.dumps(content), flush=True)


def console(stream: TextIO) -> Console:
    from rich.console import Console

    width = None if stream.isatty() else WIDTH_OF_A_FILE
    return Console(file=stream, width=width, markup=False, emoji=False, highlight=False)


def show(*parts: RenderableType) -> None:
    from cgcolor.tui.report.columns import Listing

    screen, plain = console(sys.stdout), is_ascii(sys.stdout)
    with screen.capture() as captured:
        for part in parts:
            if plain and isinstance(part, Listing):  # spelled first, or the columns would shift
                titled = [replace(each, title=spelled(each.title)) for each in part.columns]
                part = replace(part, columns=titled)
            screen.print(part)
    print(to_ascii(captured.get()) if plain else captured.get(), end="", flush=True)
