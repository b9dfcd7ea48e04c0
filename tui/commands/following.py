"""Waiting for a run in this process, with a line of progress and an ear for Ctrl+C."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from cgcolor.solver.preparation import compile_ahead
from cgcolor.solver.workers.foreground import Foreground
from cgcolor.tui.commands.interrupts import Interrupts
from cgcolor.tui.commands.progress import REDRAW_SECONDS, ProgressLine

# Seconds to wait after Ctrl+C. Loading the compiled solver ends soon, and then gives bounds.
PATIENCE = {"compiling": 8.0, "running": 20.0, "done": 60.0}
PATIENCE_OTHERWISE = 0.05  # while a graph is read, there is nothing to lose


def follow(work: Foreground, interrupts: Interrupts, heading: str = "", log: bool = False) -> None:
    """Start `work`, and return when it has ended or was abandoned. `log` is `--progress`."""
    with ProgressLine(log) as line, _libraries_kept_off_standard_output():
        if line.visible:  # before the thread starts, since two threads must not import at once
            from cgcolor.tui.commands.run_text import progress_text
        work.start()
        while work.is_alive():
            work.join(REDRAW_SECONDS)
            patience = PATIENCE.get(work.record.state, PATIENCE_OTHERWISE)
            if interrupts.repeated or interrupts.waited > patience:
                work.abandon(f"stopped by {interrupts.cause}")
                return
            if line.due:
                line.show(heading + progress_text(work.record, interrupts.heard))
    if work.result and not interrupts.heard:
        compile_ahead()


@contextmanager
def _libraries_kept_off_standard_output() -> Iterator[None]:
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(saved, 1)
        os.close(saved)
