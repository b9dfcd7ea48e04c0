"""The `cgcolor` command line. Each command imports what is heavy only when it runs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NoReturn

from cgcolor.tui.startup import starting

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """The entry point of `cgcolor`."""
    with starting("cgcolor"):
        from cgcolor.tui.commands import cli
    cli.main(arguments)
