"""The app on a Textual whose private key parser is gone."""

import sys

from tests.tui.terminal import Terminal

WITHOUT_THE_PARSER = """
import sys, textual.app, textual.drivers.linux_driver
sys.modules["textual._xterm_parser"] = None
from cgcolor.tui.launch import main
sys.exit(main())
"""


def test_keys_still_arrive():
    with Terminal([sys.executable, "-c", WITHOUT_THE_PARSER]) as terminal:
        terminal.wait_for("Instances", "Quit")
        terminal.send("q")
        assert terminal.exit_status() == 0
