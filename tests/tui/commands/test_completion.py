"""Tab in a real bash, and what each command offers."""

import os
import sys
from pathlib import Path

import click
import pytest
from click.shell_completion import ShellComplete

from cgcolor.tui.commands.cli import cli
from tests.tui.terminal import Terminal

TAKE_AN_INSTANCE = [
    name
    for name, command in cli.commands.items()
    if "INSTANCE" in " ".join(command.collect_usage_pieces(click.Context(command)))
]


def offered(*words):
    *before, start = words
    items = ShellComplete(cli, {}, "cgcolor", "").get_completions(before, start)
    return [item.value if item.type == "plain" else f"<{item.type}>" for item in items]


@pytest.mark.parametrize("command", TAKE_AN_INSTANCE)
def test_instances_are_names_and_files(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "gcol3-mine.csv").touch()
    assert offered(command, "gcol3") == ["gcol3-mine.csv", "gcol3", "gcol30"]
    assert offered(command, "dsjc125.5") == ["DSJC125.5"]
    assert offered(command, "../") == ["<file>"]


def test_only_the_catalog_can_be_fetched():
    assert set(offered("fetch", "queen8")) == {"queen8_8", "queen8_12"}
    assert not offered("fetch", "kneser")


def test_an_unknown_shell(cgcolor, monkeypatch):
    monkeypatch.setenv("SHELL", "/bin/csh")
    cgcolor("completion").assert_error(2, "bash, zsh, fish")


def test_in_bash(tmp_path):
    (tmp_path / "exams 2027.csv").touch()
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    with Terminal(["bash", "--norc"], (120, 24), tmp_path, PATH=path, HOME=str(tmp_path)) as shell:
        shell.send('eval "$(cgcolor completion bash)"\r')
        shell.send("cgcolor sol\tsudoku-9\t--go\tex\t")
        shell.wait_for("cgcolor solve sudoku-9x9 --goal exact")
        shell.send("\x15cgcolor-tui --for\tpaj\texa\t")
        shell.wait_for(r"cgcolor-tui --format pajek exams\ 2027.csv")
