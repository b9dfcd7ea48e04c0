"""A person at a real pseudo-terminal, for the tests and the benchmark."""

import os
import sys
import time
from pathlib import Path

import pexpect
import psutil
import pyte

APP = str(Path(sys.executable).with_name("cgcolor-tui"))
# A first run may have to compile the kernels, on a busy machine.
PATIENCE = 300
# A run on this graph goes on until it is stopped: with `paper`, no limit ends it in a test's time.
ENDLESS = "random-100-0.5-1"


class Screen(pyte.Screen):
    def report_device_status(self, *args, **kwargs):
        """Queries about modes that pyte does not know."""


class Terminal:
    def __init__(self, command=(APP,), size=(80, 24), cwd=None, **environment):
        basics = {"TERM": "xterm-256color", "COLORTERM": "truecolor", "LC_ALL": "C.UTF-8"}
        inherited = {
            k: v for k, v in os.environ.items() if k not in ("COLUMNS", "LINES", "NO_COLOR")
        }
        self.screen = Screen(*size)
        self.received = bytearray()
        self._stream = pyte.ByteStream(self.screen)
        self.child = pexpect.spawn(
            command[0],
            list(command[1:]),
            cwd=cwd,
            env=inherited | basics | environment,
            dimensions=size[::-1],
        )
        self.child.delaybeforesend = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.child.close(force=True)

    @property
    def text(self):
        return "\n".join(self.screen.display)

    def read(self, seconds=0.05):
        """Take in what arrives within `seconds`. Returns False once the other side has closed."""
        try:
            data = self.child.read_nonblocking(1 << 16, seconds)
        except pexpect.TIMEOUT:
            return True
        except pexpect.EOF:
            return False
        self.take(data)
        return True

    def take(self, data):
        self.received += data
        self._stream.feed(data)

    def send(self, keys):
        self.child.send(keys)

    def resize(self, width, height):
        self.screen.resize(height, width)
        self.child.setwinsize(height, width)

    def wait_for(self, *texts):
        self.wait_until(lambda: all(text in self.text for text in texts), texts)

    def wait_until(self, condition, what="the condition"):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self.read() and time.monotonic() < deadline, f"never saw {what}:\n{self.text}"

    def exit_status(self):
        deadline = time.monotonic() + PATIENCE
        while self.read():
            assert time.monotonic() < deadline, f"still running:\n{self.text}"
        return self.child.wait()


def our_processes():
    """The app and its workers, told by this test's own state folder in their environment."""
    state, found = os.environ["XDG_STATE_HOME"], []
    for process in psutil.process_iter():
        try:
            if process.pid != os.getpid() and process.environ().get("XDG_STATE_HOME") == state:
                found.append(process)
        except psutil.Error:
            continue
    return found


def eventually(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, f"never saw {what}"
        time.sleep(0.05)
    return found
