"""What a newcomer meets on the command line."""

from pathlib import Path

import pytest

from cgcolor.tui.commands.cli import cli
from tests.tui.commands.support import FAST


@pytest.mark.parametrize("name", ["solve", "resume", "batch"])
def test_each_option_is_in_the_section_of_its_purpose(cgcolor, name):
    page = cgcolor(name, "--help").out
    assert page.index("What to ask:") < page.index("  --goal") < page.index("The method:")
    for option in cli.commands[name].params:
        assert not option.opts[0].startswith("--") or f"\n  {option.opts[0]} " in page
    # A new option needs its place in tui/commands/sections.py.
    assert page.partition("Other options:")[2].count("\n  -") == 1


def test_each_command_is_listed_once(cgcolor):
    page = cgcolor("--help").out
    assert all(page.count(f"\n  {name} ") == 1 for name in cli.commands)
    assert page.index("\n  solve ") < page.index("\n  batch ") and "--version" in page


def test_a_graph_in_place_of_a_command_gets_the_two_that_were_meant(cgcolor):
    Path("my graph").touch()
    cgcolor("my graph").assert_error(2, "cgcolor solve 'my graph'", "cgcolor-tui 'my graph'")
    cgcolor("queen-6x6", "--goal", "exact").assert_error(2, "cgcolor solve queen-6x6")
    cgcolor("slove").assert_error(2, "No such command")


def test_a_single_result_is_a_few_sentences(cgcolor):
    lines = cgcolor("solve", "queen-6x6", *FAST, "--goal", "exact").out.splitlines()
    assert len(lines) <= 7 and lines[-1].startswith("It took") and "Known χ: 7 (" in lines[-1]
