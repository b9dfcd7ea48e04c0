"""Textual's terminal driver, made fit for a link that lags, garbles and drops."""

from __future__ import annotations

import asyncio
import contextlib
import os
import re
import select
import signal
import time
from codecs import getincrementaldecoder
from collections.abc import Iterable
from typing import Any

from textual import events
from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message
from textual.message_pump import MessagePump

BYTES_A_SECOND = 18_000
BURST_BYTES = 12_000
OPENING_BYTES = 50_000
POLL_SECONDS = 0.1
LONGEST_KEY_SECONDS = 2.0
# Esc and the next key, when they arrive together, read as Alt and that key. The app binds no Alt
# key, so only the starts of sequences, and the word keys of text fields, are left to the parser.
LONE_ESCAPE = re.compile(r"(\x1b)(?=[^\[\]OP\\bf\x7f])")


class Allowance:
    """A token bucket for what is sent to the terminal. A run's updates wait while it is empty."""

    def __init__(self) -> None:
        self._left = float(BURST_BYTES)
        self._time = time.monotonic()

    def spend(self, size: int) -> None:
        # The debt is capped, so that a user who scrolls does not hold up the run's view for long.
        self._left = max(self.left() - size, -BYTES_A_SECOND)
        self._time = time.monotonic()

    def left(self) -> float:
        earned = (time.monotonic() - self._time) * BYTES_A_SECOND
        return max(self._left, min(self._left + earned, BURST_BYTES))

    def grant_opening(self) -> None:
        """The user has just started a run, and should see it begin at once."""
        self._left, self._time = OPENING_BYTES, time.monotonic()


allowance = Allowance()


class LinkDriver(LinuxDriver):
    def __init__(self, app: App[Any], **options: Any) -> None:
        super().__init__(app, **options)
        self._host, self._host_loop = app, asyncio.get_running_loop()

    def write(self, data: str) -> None:
        allowance.spend(len(data.encode(errors="replace")))
        super().write(data)

    def run_input_thread(self) -> None:
        """Read keys. A stray byte is dropped, and the end of input counts as a hang-up."""
        try:
            from textual._xterm_parser import XTermParser  # Textual has no public one
        except ImportError:
            super().run_input_thread()  # less tolerant of a bad link, but the app works
            return
        parser = XTermParser()
        decoder = getincrementaldecoder("utf-8")(errors="ignore")
        while not self.exit_event.is_set():
            if select.select([self.fileno], [], [], POLL_SECONDS)[0]:
                data = self._read()
                if not data:
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                for piece in filter(None, LONE_ESCAPE.split(decoder.decode(data))):
                    lone = piece == "\x1b" and not data.endswith(b"\x1b")
                    self._deliver([events.Key("escape", piece)] if lone else parser.feed(piece))
            self._deliver(parser.tick())

    def _read(self) -> bytes:
        try:
            return os.read(self.fileno, 4096)
        except OSError:
            return b""

    def _deliver(self, messages: Iterable[Message]) -> None:
        for message in list(messages):
            self.process_message(message)
            if isinstance(message, events.Key):
                self._wait_until_handled()

    def _wait_until_handled(self) -> None:
        """A slow link delivers keys in bursts, and each must find the focus that the last left."""
        handled = asyncio.run_coroutine_threadsafe(self._settle(), self._host_loop)
        deadline = time.monotonic() + LONGEST_KEY_SECONDS
        while not (handled.done() or self.exit_event.is_set() or time.monotonic() > deadline):
            with contextlib.suppress(TimeoutError):
                handled.exception(0.02)
        handled.cancel()

    async def _settle(self) -> None:
        """Follow a key up from the focus, and then whatever it caused, until the focus rests."""
        app, before = self._host, None
        await _drained(app)
        while app.screen_stack and (focus := app.focused or app.screen) is not before:
            for node in 2 * focus.ancestors_with_self:
                await _drained(node)
            before = focus


async def _drained(pump: MessagePump) -> None:
    reached = asyncio.Event()
    if pump.call_later(reached.set):
        # A dialog that closes meanwhile never gets to the call.
        while not reached.is_set() and pump.is_running:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(reached.wait(), 0.02)
