"""The `cgcolor` command line. Each command imports what is heavy only when it runs."""

from cgcolor.tui.commands.cli import main

__all__ = ["main"]
