"""The `cgcolor-tui` command."""

from __future__ import annotations

import argparse
import os
import signal
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING

from cgcolor.tui.startup import starting

if TYPE_CHECKING:
    from cgcolor.tui.app import CgcolorApp

NO_TERMINAL = (
    "cgcolor-tui needs a terminal. Over SSH, use `ssh -t HOST cgcolor-tui`; "
    "in a script, use `cgcolor solve`."
)
# A dead terminal can block every write, so a signal ends the process after this long regardless.
GRACE_SECONDS = 1.5


def main(arguments: Sequence[str] | None = None) -> int:
    if os.environ.get("_CGCOLOR_TUI_COMPLETE"):
        from cgcolor.tui.commands.completion import complete_app

        complete_app(_parser())
    with starting("cgcolor-tui"):
        return _launch(_parser().parse_args(arguments))


def _parser() -> argparse.ArgumentParser:
    from cgcolor.data.reading import TABLE_OPTIONS

    parser = argparse.ArgumentParser(
        prog="cgcolor-tui", description="Prove how many colors a graph needs. Press ? for help."
    )
    parser.add_argument(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files and folders that join the instance list, or the folder of a batch",
    )
    parser.add_argument("--format", metavar="NAME", help="read the files in this format")
    for name, (placeholder, help) in TABLE_OPTIONS.items():
        parser.add_argument(f"--{name}", metavar=placeholder, help=help[0].lower() + help[1:-1])
    parser.add_argument("--complement", action="store_true", help="color the files' complements")
    parser.add_argument("--ascii", action="store_true", help="draw with ASCII characters only")
    return parser


def _launch(options: argparse.Namespace) -> int:
    # Textual draws on standard error.
    if not all(map(os.isatty, (0, 1, 2))) or os.environ.get("TERM") == "dumb":
        print(NO_TERMINAL, file=sys.stderr)
        return 2

    from cgcolor.data.reading import TABLE_OPTIONS, Choice
    from cgcolor.tui.app import CgcolorApp
    from cgcolor.tui.opening import Opening
    from cgcolor.tui.report.text import wants_ascii

    choice = Choice(**{name: getattr(options, name) for name in TABLE_OPTIONS})
    openings = [
        Opening.begin(path, options.format, options.complement, choice) for path in options.paths
    ]
    if openings and all(opening.problem for opening in openings):
        print(f"cgcolor-tui: {openings[0].problem}", file=sys.stderr)
        return 2
    return _run(CgcolorApp(openings, ascii_only=options.ascii or wants_ascii()))


def _run(app: CgcolorApp) -> int:
    import asyncio

    from cgcolor.data import workbook_cache

    signals: list[int] = []

    def give_up() -> None:
        workbook_cache.end()
        app.workspace.leave(hung_up=True)
        os._exit(128 + signals[0])

    def on_signal(number: int, _frame: object) -> None:
        signals.append(number)
        watchdog = threading.Timer(GRACE_SECONDS, give_up)
        watchdog.daemon = True
        watchdog.start()
        with suppress(RuntimeError):
            asyncio.get_running_loop().call_soon_threadsafe(app.exit)

    for number in (signal.SIGHUP, signal.SIGTERM, signal.SIGINT):
        signal.signal(number, on_signal)
    workbook_cache.begin()
    try:
        app.run()
    finally:
        workbook_cache.end()
        if signals:
            give_up()
    app.workspace.leave(hung_up=bool(app.return_code))
    if app.workspace.unfinished:
        print("The work goes on in the background. Start cgcolor-tui again to return to it.")
    return app.return_code or 0


if __name__ == "__main__":
    sys.exit(main())
