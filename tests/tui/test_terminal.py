"""The installed `cgcolor-tui` in a real pseudo-terminal, with real workers."""

import base64
import os
import re
import signal
import subprocess
import sys

import pytest

from cgcolor.solver import Params
from cgcolor.solver.storage.history import open_store
from cgcolor.tui.settings import Settings
from tests.tui.stored import install_sessions
from tests.tui.terminal import APP, ENDLESS, Terminal, eventually, our_processes

pytestmark = pytest.mark.usefixtures("no_process_left")


def start_endless_run(terminal):
    terminal.wait_for("Instances", "Quit")
    terminal.send(f"/{ENDLESS}\r\r")
    terminal.wait_for("Proved so far", "RMP value")


@pytest.fixture
def slow_method():
    Settings(Params(method="paper", time_limit=0)).save()


def test_launch_filter_run_stop_save_quit(tmp_path, slow_method):
    with Terminal(cwd=tmp_path) as terminal:
        start_endless_run(terminal)
        terminal.send(b"\xff")  # no UTF-8
        terminal.send("xs\rq")  # in one burst, as a slow link delivers them
        assert terminal.exit_status() == 0
    (report,) = tmp_path.glob("cgcolor-*.txt")
    (run,) = open_store().runs
    assert run.result.stop_reason == "stopped"
    assert f"{run.lower_bound} ≤ χ ≤ {run.upper_bound}" in report.read_text()
    assert "stopped on request" in report.read_text()
    assert terminal.received.rindex(b"\x1b[?1049l") > terminal.received.rindex(b"\x1b[?1049h")


def test_a_run_outlives_a_killed_app_and_two_apps_can_watch_it(slow_method):
    with Terminal() as first:
        start_endless_run(first)
        first.child.kill(signal.SIGKILL)
    with Terminal() as second, Terminal() as third:
        for terminal in (second, third):
            terminal.wait_for("1 running", "Proved so far", "RMP value")
        second.send("q")
        second.wait_for("Leave it running")
        second.send("l")
        assert second.exit_status() == 0
        assert open_store().runs[0].active
        third.send("q")
        third.wait_for("Stop it")
        third.send("s")
        assert third.exit_status() == 0
    eventually(lambda: open_store().runs[0].result)


def test_a_killed_worker_becomes_a_failed_row_and_the_next_run_works(slow_method):
    with Terminal() as terminal:
        start_endless_run(terminal)
        (worker,) = (
            each for each in our_processes() if "workers.worker" in " ".join(each.cmdline())
        )
        worker.kill()
        terminal.wait_for("Failed:", "killed", "1 failed", "≤ χ ≤")
        terminal.send("/mycielski-3\r\r")
        terminal.wait_for("χ = 3", "1 done")
        terminal.send("q")
        assert terminal.exit_status() == 0


@pytest.mark.parametrize("how", ["hang-up", "SIGTERM"])
def test_an_idle_app_leaves_nothing_behind(how, tmp_path):
    with Terminal() as terminal:
        terminal.wait_for("Quit")
        eventually(lambda: len(our_processes()) > 1, "a worker")
        if how == "SIGTERM":
            terminal.child.kill(signal.SIGTERM)
            assert terminal.exit_status() == 128 + signal.SIGTERM
            assert b"\x1b[?1049l" in terminal.received
        else:
            terminal.child.ptyproc.fileobj.close()
        eventually(lambda: not our_processes(), "every process gone")
    assert not os.listdir(f"{os.environ['XDG_STATE_HOME']}/cgcolor/sessions")


def test_resizing_to_too_small_and_back():
    with Terminal() as terminal:
        terminal.wait_for("Quit")
        terminal.resize(40, 10)
        terminal.wait_for("too small")
        terminal.resize(160, 48)
        terminal.wait_for("How many colors", "Quit")
        terminal.send("q")
        assert terminal.exit_status() == 0


def test_a_locale_without_utf8_gets_ascii_only():
    install_sessions()
    with Terminal(LC_ALL="C", TERM="xterm", COLORTERM="") as terminal:
        terminal.wait_for(" <= chi_f <= ", "Quit")
        for keys, text in (("d", "iteration"), ("4", "adjacency"), ("?", "Keys"), ("q", "Matrix")):
            terminal.send(keys)
            terminal.wait_for(text)
        terminal.send("q")
        assert terminal.exit_status() == 0
    assert terminal.received.isascii()
    assert not re.search(rb"[34]8;[25];", terminal.received)


def test_no_color_is_honored_and_the_summary_reaches_the_clipboard():
    install_sessions()
    with Terminal(NO_COLOR="1") as terminal:
        terminal.wait_for("≤ χ_f ≤", "Quit")
        terminal.send("y")
        terminal.wait_for("clipboard")
        terminal.send("q")
        assert terminal.exit_status() == 0
    styles = re.findall(rb"\x1b\[([0-9;]*)m", terminal.received)
    assert {code for style in styles for code in style.split(b";")} <= {
        *(b"", b"0", b"1", b"2", b"3", b"4", b"7", b"39", b"49")
    }
    copied = base64.b64decode(re.search(rb"\x1b\]52;c;([^\a]*)\a", terminal.received)[1]).decode()
    assert all(run.name in copied for run in open_store().runs)


def test_without_a_terminal_it_says_what_to_use():
    done = subprocess.run([APP], stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 2
    assert "ssh -t" in done.stderr
    assert "cgcolor solve" in done.stderr


def test_a_path_that_does_not_exist_is_bad_usage(tmp_path):
    with Terminal([APP, "typo.col"], cwd=tmp_path) as terminal:
        assert terminal.exit_status() == 2
    assert "typo.col: no such file" in terminal.text


def test_the_first_frame_needs_no_heavy_library():
    code = """
import sys
from cgcolor.tui import app, launch
app.CgcolorApp.on_ready = lambda self: self.set_timer(0.3, self.exit)
launch.main([])
heavy = {"cvxpy", "highspy", "pyscipopt", "pysat", "numba", "numpy", "scipy", "networkx"}
print("loaded:", sorted(heavy & set(sys.modules)))
"""
    with Terminal([sys.executable, "-c", code]) as terminal:
        assert terminal.exit_status() == 0
    assert b"mycielski-3" in terminal.received
    assert b"loaded: []" in terminal.received
