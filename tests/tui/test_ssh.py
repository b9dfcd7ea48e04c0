"""The app over a real OpenSSH server, which listens on loopback with keys of its own."""

import getpass
import os
import shlex
import shutil
import signal
import socket
import subprocess
from contextlib import suppress

import psutil
import pytest

from cgcolor.solver import Params
from cgcolor.solver.storage.history import open_store
from cgcolor.tui.settings import Settings
from tests.tui.terminal import APP, ENDLESS, Terminal, eventually, our_processes

HOST = "127.0.0.1"


def find_sshd():
    sshd = shutil.which("sshd", path=f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin")
    if sshd and shutil.which("ssh") and shutil.which("ssh-keygen"):
        return sshd
    if os.environ.get("CGCOLOR_REQUIRE_SSHD") == "1":
        pytest.fail("CGCOLOR_REQUIRE_SSHD=1, but OpenSSH is not installed")
    pytest.skip("OpenSSH's sshd is not installed")


@pytest.fixture
def ssh(tmp_path_factory):
    """The start of a command line that runs something on the server."""
    sshd, folder = find_sshd(), tmp_path_factory.mktemp("ssh")
    for key in ("host", "user"):
        subprocess.run(
            ["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", folder / key], check=True
        )
    with socket.socket() as probe:
        probe.bind((HOST, 0))
        port = probe.getsockname()[1]
    (folder / "known").write_text(f"[{HOST}]:{port} {(folder / 'host.pub').read_text()}")
    (folder / "config").write_text(
        f"""ListenAddress {HOST}:{port}
        HostKey {folder}/host
        AuthorizedKeysFile {folder}/user.pub
        PidFile none
        AuthenticationMethods publickey
        DisableForwarding yes
        PermitUserRC no
        StrictModes no
        UseDNS no
        """
    )
    if os.geteuid() == 0:
        with suppress(OSError):
            os.makedirs("/run/sshd", 0o755, exist_ok=True)  # root's sshd will not start without it
    log = folder / "log"
    log.touch()
    server = subprocess.Popen([sshd, "-D", "-f", folder / "config", "-E", log], env={})
    options = [
        *("IdentityAgent=none", "IdentitiesOnly=yes", "BatchMode=yes", "StrictHostKeyChecking=yes"),
        *(f"UserKnownHostsFile={folder}/known", "GlobalKnownHostsFile=none"),
    ]
    try:
        eventually(lambda: "listening" in log.read_text() or server.poll() is not None)
        assert server.poll() is None, log.read_text()
        yield [
            *("ssh", "-t", "-F", "none", "-i", str(folder / "user"), "-p", str(port)),
            *(f"-o{option}" for option in options),
            f"{getpass.getuser()}@{HOST}",
        ]
    finally:
        server.terminate()
        server.wait()


def app_is_there():
    for process in our_processes():
        with suppress(psutil.Error):
            if APP in process.cmdline():
                return True
    return False


def test_a_run_and_its_queue_outlive_the_connection(ssh, tmp_path, no_process_left):
    Settings(Params(method="paper", time_limit=0)).save()
    folders = [f"{name}={value}" for name, value in os.environ.items() if name.startswith("XDG_")]
    launch = f"cd {shlex.quote(str(tmp_path))} && exec "
    command = [*ssh, launch + shlex.join(["env", "LC_ALL=C.UTF-8", *folders, APP])]

    with Terminal(command) as terminal:
        terminal.wait_for("Instances", "Quit")
        terminal.send(f"/{ENDLESS}\r\r/mycielski-3\r\r")
        terminal.wait_for("Proved so far", "1 running", "1 queued")
        terminal.child.kill(signal.SIGKILL)
    eventually(lambda: not app_is_there(), "the app gone")
    session = open_store()
    assert [run.finished for run in session.runs] == [False, False]
    session.stop(session.runs[0])
    eventually(lambda: not our_processes(), "the worker gone")

    first, second = open_store().runs
    assert (first.result.stop_reason, second.upper_bound) == ("stopped", 3)
    with Terminal(command) as terminal:
        terminal.wait_for("2 done", "stopped", "χ = 3")
        terminal.send("s\r")
        terminal.wait_for("Saved the report")
        terminal.send("q")
        assert terminal.exit_status() == 0
    (report,) = tmp_path.glob("cgcolor-*.txt")
    assert f"{first.lower_bound} ≤ χ ≤ {first.upper_bound}" in report.read_text()
