"""What is built and installed does its main job from another folder."""

import json
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from shutil import copytree, ignore_patterns, which

import pytest

from tests.tui.terminal import Terminal, eventually, our_processes

ROOT = Path(__file__).resolve().parents[1]


def call(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def as_wheel(source):
    call(sys.executable, "-m", "build", "--wheel", cwd=source)
    return next(source.glob("dist/*.whl"))


def as_git_url(source):
    if not which("git"):
        pytest.skip("git is absent")
    call("git", "init", cwd=source)
    call("git", "add", ".", cwd=source)
    call("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "All", cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("packed", [as_wheel, as_git_url])
def test_a_new_environment_does_the_main_job(packed, tmp_path):
    junk = ignore_patterns(".*", "__pycache__", "*.egg-info", "build", "dist", "tests")
    source = copytree(ROOT, tmp_path / "source", ignore=junk)
    home, elsewhere = tmp_path / "environment", tmp_path / "elsewhere"
    elsewhere.mkdir()
    venv.create(home)
    programs = home / "bin"
    pip = (sys.executable, "-m", "pip", "--python", programs / "python")
    call(*pip, "install", "--no-deps", packed(source), cwd=elsewhere)
    # The libraries are borrowed, which saves minutes. The editable cgcolor does not come with them.
    (packages,) = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def files(folder):
        kinds = ("*.py", "*.tcss", "*.csv")
        return {path.relative_to(folder) for kind in kinds for path in folder.rglob(kind)}

    for package in ("data", "solver", "tui"):
        shipped = files(ROOT / package) - {Path("top-level/__init__.py")}
        assert files(packages / "cgcolor" / package) == shipped
    script = "import cgcolor; cgcolor.solve; print(cgcolor.solver)"
    where = call(programs / "python", "-c", script, cwd=elsewhere)
    assert str(packages) in where

    with Terminal([str(programs / "cgcolor-tui")], cwd=elsewhere) as terminal:
        terminal.wait_for("Instances", "Quit")
        terminal.send("/mycielski-4\r\r")
        terminal.wait_for("3 ≤ χ ≤ 4", "1 done")
        terminal.send("s\rq")
        assert terminal.exit_status() == 0
    eventually(lambda: not our_processes())
    assert "3 ≤ χ ≤ 4" in next(elsewhere.glob("cgcolor-*.txt")).read_text()
    exact = ("solve", "mycielski-4", "--goal", "exact", "--json")
    assert json.loads(call(programs / "cgcolor", *exact, cwd=elsewhere))["lower_bound"] == 4
