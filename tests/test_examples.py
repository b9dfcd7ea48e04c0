"""The shell and Python examples of the README and of each guide, in order, in an empty folder.

CONTRIBUTING.md says what is run, how an example is marked as not runnable, and how it shows output.
"""

import ast
import io
import os
import re
import shlex
import subprocess
import sys
import threading
import tokenize
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from textwrap import dedent

import pytest

from cgcolor.data import DownloadError
from cgcolor.tui import launch
from cgcolor.tui.commands.cli import cli, run

ROOT = Path(__file__).resolve().parents[1]
# In nominal seconds of work: ample for a small example, and all that a large one gets.
SHORT_RUN = ["--time-limit", "2"]
SHORT_BATCH = ["--time-limit", "0.05", "--jobs", "1"]
BLOCK = re.compile(
    r"(?:<!-- (?P<mark>[^\n]*?) -->\s*\n)?^ *```(?P<language>\w*)\n(?P<code>.*?)^ *```$",
    re.MULTILINE | re.DOTALL,
)
SHELL = ("sh", "bash", "shell", "console")
# These install, reach other machines, or stay running.
OUTSIDE = re.compile(
    r"(?:^|[|&;(]) *(?:\w+=\S* +)*(?:\S*/|python3? -m )?"
    r"(?:make|pip|pipx|uv|git|ssh|scp|rsync|curl|wget|sudo|dask|tmux|benchmarks)\b",
    re.MULTILINE,
)


@dataclass
class Example:
    line: int
    language: str
    code: str
    mark: str

    @property
    def is_output(self):
        return self.mark == "output"

    def marked(self, word):
        return self.mark.partition(":")[2].strip() if self.mark.startswith(f"{word}:") else None


def examples(text):
    for block in BLOCK.finditer(text):
        line = text.count("\n", 0, block.start("code"))
        example = Example(line, block["language"], dedent(block["code"]), block["mark"] or "")
        if example.language in (*SHELL, "python") or example.marked("file") or example.is_output:
            yield example


def commands(example):
    """Lines are joined until bash finds them complete, as for a loop or a here-document."""
    lines = example.code.replace("\\\n", "").splitlines(keepends=True)
    if example.language == "console":
        lines = [line[2:] for line in lines if line.startswith("$ ")]
    command = ""
    for line in lines:
        command += line
        if not subprocess.run(["bash", "-nc", command], capture_output=True).stderr:
            if command.strip() and not command.lstrip().startswith("#"):
                yield command.strip()
            command = ""
    assert not command, f"bash cannot parse {command}"


def plain_words(command):
    """The words of a command that leaves nothing to a shell, or else none."""
    bare = re.sub(r"""'[^']*'|"[^"$`]*"|\s#.*""", "", command)
    return [] if re.search(r"[|&;<>()$`*?~{\n]", bare) else shlex.split(command, comments=True)


def options_of(name):
    return {
        flag for param in cli.commands[name].params for flag in param.opts + param.secondary_opts
    }


def check_spelling(command):
    """All that can be said of a command that is not run."""
    program, *words = plain_words(command) or [""]
    if program == "cgcolor-tui":
        launch._parser().parse_args(words)
    elif program == "cgcolor" and not words[0].startswith("-"):
        flags = {word.partition("=")[0] for word in words if word.startswith("--")}
        assert flags <= {"--help", *options_of(words[0])}, command
    elif program == "make":
        targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
        assert {word for word in words if "=" not in word} <= set(targets), command


def execute(command, monkeypatch):
    """The exit status. Where it can be, cgcolor is called in this process, to save its imports."""
    program, *words = plain_words(command) or [""]
    if program == "cgcolor":
        if words[0] in cli.commands and "--time-limit" in options_of(words[0]):
            words += SHORT_BATCH if words[0] == "batch" else SHORT_RUN
        return run(words)
    if program == "cd":
        return monkeypatch.chdir(*words) or 0
    if command.startswith("export "):
        name = command.split()[1].partition("=")[0]
        value = subprocess.check_output(
            ["bash", "-c", f'{command}\nprintf %s "${name}"'], text=True
        )
        return monkeypatch.setenv(name, value) or 0
    return subprocess.call(["bash", "-eo", "pipefail", "-c", command], stdin=subprocess.DEVNULL)


def run_shell(example, asked, monkeypatch):
    block = list(commands(example))
    is_run = not (example.marked("not run") or any(map(OUTSIDE.search, block)))
    for command in block:
        check_spelling(command)
        if is_run and not command.startswith("cgcolor-tui"):
            asked.clear()
            status = execute(command, monkeypatch)
            is_run = not asked  # what follows a download needs its graph
            allowed = (0, int(example.marked("exit status") or 0))
            assert asked or status in allowed, f"line {example.line}: {command}"


def promised_prints(code):
    """By each line of a `print`, the comment at its end, which shows what it prints."""
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    comments = {t.start[0]: t.string[1:].strip() for t in tokens if t.type == tokenize.COMMENT}
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    return {
        line: comments[call.end_lineno]
        for call in calls
        if getattr(call.func, "id", "") == "print" and call.end_lineno in comments
        for line in range(call.lineno, call.end_lineno + 1)
    }


def pattern_of(shown):
    """Any white space matches any other, and `...` stands for what is left out."""
    return ".*".join(re.escape(" ".join(part.split())) for part in re.split(r"\.\.\.|…", shown))


def run_python(example, names):
    code = "\n" * example.line + example.code
    promised, printed = promised_prints(code), {}

    def watched_print(*values, **options):
        print(*values, **options, file=(text := io.StringIO()))
        printed.setdefault(sys._getframe(1).f_lineno, " ".join(text.getvalue().split()))
        print(text.getvalue(), end="")

    if not example.marked("not run"):
        names["print"] = watched_print
        try:
            exec(compile(code, "the page", "exec"), names)
        except DownloadError:
            pytest.skip("the rest of the page needs a graph that is not ours to ship")
        assert {promised[n] for n in printed if n in promised} == set(promised.values())
        for line in printed.keys() & promised.keys():
            assert re.fullmatch(pattern_of(promised[line]), printed[line]), f"line {line}"


def check_output(shown, output):
    """Each line that a page shows must stand in the output, in this order."""
    rest = " ".join(output.split())
    for line in filter(str.strip, shown.splitlines()):
        found = re.search(pattern_of(line).replace(".*", ".*?"), rest)
        assert found, f"{line!r} is not in:\n{output}"
        rest = rest[found.end() :]


@pytest.fixture
def reader(tmp_path, monkeypatch, capfd, work_clock):
    """Follows a page in an empty folder, with a mirror that has no graph as the only network."""
    asked = []

    class EmptyMirror(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    def follow(text):
        names = {"__name__": "__main__"}
        for example in examples(text):
            output = "".join(capfd.readouterr())  # of the block before
            if example.is_output:
                check_output(example.code, output)
            elif name := example.marked("file"):
                Path(name).write_text(example.code, encoding="utf-8")
            elif example.language == "python":
                run_python(example, names)
            else:
                run_shell(example, asked, monkeypatch)

    with HTTPServer(("127.0.0.1", 0), EmptyMirror) as mirror:
        threading.Thread(target=mirror.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.chdir(tmp_path)
        monkeypatch.setenv("CGCOLOR_MIRROR", f"http://127.0.0.1:{mirror.server_port}")
        monkeypatch.setenv("CGCOLOR_ASCII", "0")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("HOME", str(tmp_path))
        monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        yield follow
        mirror.shutdown()


PAGES = [
    path.relative_to(ROOT).as_posix()
    for path in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
    if any(examples(path.read_text(encoding="utf-8")))
]


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of(page, reader):
    reader((ROOT / page).read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "page",
    [
        "```sh\ncgcolor solve no-such-file.col\n```",
        "```console\n$ cat absent | sort\nsorted\n```",
        "```sh\nmake nothing\n```",
        "<!-- not run: too long -->\n```sh\ncgcolor solve gcol1 --no-such-option\n```",
        "1. In a list:\n\n   ```python\n   assert False\n   ```",
        "```python\nprint(1 + 1)  # 3\n```",
        "```python\nprint(\n    12,\n)  # 1\n```",
        "```python\nfor _ in []:\n    print(1)  # 1\n```",
        "```sh\ncgcolor solve mycielski-3\n```\n\n<!-- output -->\n```text\nχ = 4\n```",
    ],
)
def test_a_wrong_example_fails(page, reader):
    with pytest.raises(AssertionError):
        reader(page)


@pytest.mark.parametrize("start", ["```sh\n", "```console\n$ ", "```sh\nDEBUG=1 "])
def test_a_block_that_reaches_outside_is_not_run(start, reader):
    reader(f"{start}git --version > ran\n```")
    assert not Path("ran").exists()


def test_a_page_may_leave_out_part_of_an_output(reader):
    reader("```python\nprint(1 / 3, 'x')  # 0.33... x\n```\n<!-- output -->\n```text\n0.3… x\n```")


def test_a_page_may_show_its_files(reader):
    reader("<!-- file: path.csv -->\n```csv\na,b\n```\n\n```sh\ncp path.csv copy.csv\n```")
    assert Path("copy.csv").read_text() == "a,b\n"
