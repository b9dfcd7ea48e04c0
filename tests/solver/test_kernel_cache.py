"""The cache must never give a kernel that its sources would not."""

import importlib
import os
import random
import subprocess
import sys
import time

import pytest

from cgcolor.solver.jit import cache
from cgcolor.solver.jit.compiling import load_all
from cgcolor.solver.jit.fingerprint import fingerprint
from cgcolor.solver.jit.kernel import KERNELS

SOURCES = {
    "low.py": """
from typing import NamedTuple
from numba import types
from cgcolor.solver.jit.kernel import helper, intrinsic, kernel
STEP, FAR, UNUSED = 1, 1000, 5

class Pair(NamedTuple):
    first: int
    second: int

@intrinsic
def combine(_, a, b):
    def emit(context, builder, signature, arguments):
        return builder.add(*arguments)
    return types.int64(types.int64, types.int64), emit

@helper
def deep(x, extra=0):
    return combine(x, STEP) + extra

@kernel
def inner(x: int) -> int:
    return 10 * x

@kernel
def unrelated(x: int) -> int:
    return x + UNUSED
""",
    "top.py": """
import low
from low import Pair, deep, inner
from cgcolor.solver.jit.kernel import kernel

@kernel
def answer(pair: Pair) -> int:
    return deep(pair.first) + inner(pair.second) + low.FAR
""",
}


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Imports the two modules from a new place, after an edit, and returns `top`."""
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "cache"))
    known = len(KERNELS)

    def do(old="", new=""):
        folder = tmp_path / f"install{len(os.listdir(tmp_path))}"
        folder.mkdir()
        assert old in "".join(SOURCES.values())
        for name, text in SOURCES.items():
            (folder / name).write_text(text.replace(old, new))
            sys.modules.pop(name.removesuffix(".py"), None)
        monkeypatch.syspath_prepend(folder)
        return importlib.import_module("top")

    yield do
    del KERNELS[known:], sys.modules["top"], sys.modules["low"]


def run(top):
    """The answer, and whether it was compiled anew."""
    loaded = top.answer.load()
    [code] = loaded.overloads.values()  # since numba's dispatch takes a second Pair for the first
    return code.entry_point(top.Pair(100, 2)), bool(loaded.stats.cache_misses)


@pytest.mark.parametrize(
    ("old", "new", "wanted"),
    [
        ("= 1, 1000", "= 2, 1000", 1122),
        ("= 1, 1000", "= 1, 2000", 2121),
        ("builder.add", "builder.sub", 1119),
        ("extra=0", "extra=7", 1128),
        ("10 * x", "20 * x", 1141),
        ("first: int\n    second: int", "second: int\n    first: int", 2003),
    ],
)
def test_an_edit_in_another_file_reaches_the_kernel(install, old, new, wanted):
    assert run(install()) == (1121, True)
    assert run(install(old, new)) == (wanted, True)


def test_place_comments_and_other_kernels_cost_no_compile(install):
    run(install())
    for edit in (("", ""), ("@helper", "# why\n\n@helper"), ("1000, 5", "1000, 6")):
        assert run(install(*edit)) == (1121, False)


def test_types_options_and_tools_are_in_the_key(install, monkeypatch):
    keys = [fingerprint(install().answer), fingerprint(install("first: int", "first: bool").answer)]
    top = install()
    top.deep.targetoptions["fastmath"] = False
    keys.append(fingerprint(top.answer))
    monkeypatch.setenv("NUMBA_BOUNDSCHECK", "0")
    keys.append(fingerprint(top.answer))
    monkeypatch.setattr("numba.__version__", "9.9")
    assert len({*keys, fingerprint(top.answer)}) == 5


def flip_a_bit(content):
    damaged = bytearray(content)
    damaged[random.Random(0).randrange(len(content))] ^= 4
    return damaged


@pytest.mark.parametrize("damage", [lambda _: b"", lambda content: content[:-9], flip_a_bit])
def test_a_damaged_file_heals(install, damage):
    run(install())
    for path in cache.folder().iterdir():
        path.write_bytes(damage(path.read_bytes()))
    assert [run(install()), run(install())] == [(1121, True), (1121, False)]


def test_nowhere_to_write(install, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "file" / "cache"))
    assert [run(install()), run(install())] == [(1121, True)] * 2


def test_processes_that_start_together_compile_once(install):
    folder = os.path.dirname(install().__file__)
    code = "from top import *; print(answer(Pair(100, 2)), len(answer.load().stats.cache_misses))"
    both = [
        subprocess.Popen([sys.executable, "-c", code], cwd=folder, stdout=subprocess.PIPE)
        for _ in range(2)
    ]
    assert sorted(process.communicate()[0] for process in both) == [b"1121 0\n", b"1121 1\n"]


def test_only_idle_files_of_ours_are_pruned(tmp_path, monkeypatch):
    monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path))
    idle, used, new = (letter * 32 for letter in "abc")
    cache.write(idle, b"1")
    cache.write(used, b"2")
    (tmp_path / "notes.txt").touch()
    for path in tmp_path.iterdir():
        os.utime(path, (time.time() - 2 * cache.MAX_IDLE_SECONDS,) * 2)
    cache.read(used)
    cache.write(new, b"3")
    assert [cache.read(key) for key in (idle, used, new)] == [None, b"2", b"3"]
    assert (tmp_path / "notes.txt").exists()


def test_another_process_compiles_while_this_one_does_other_work(install, monkeypatch):
    top = install()
    monkeypatch.setenv("PYTHONPATH", os.path.dirname(top.__file__))
    kernels = [top.answer, top.low.unrelated]

    def wait_for_both():
        deadline = time.monotonic() + 300
        while not all(cache.has(each.key) for each in kernels):
            assert time.monotonic() < deadline
            time.sleep(0.02)

    load_all(kernels, 2, lambda *_: None, wait_for_both)
    assert run(top) == (1121, False) and top.low.unrelated(1) == 6


@pytest.mark.parametrize("trouble", ["the assistant fails", "nowhere to write"])
def test_all_are_loaded_when_no_other_process_can_help(install, trouble, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/bin/false")
    if trouble == "nowhere to write":
        (tmp_path / "file").touch()
        monkeypatch.setenv(cache.FOLDER_VARIABLE, str(tmp_path / "file" / "cache"))
    top = install()
    load_all([top.answer, top.low.unrelated], 2, lambda *_: None, lambda: None)
    assert top.answer.loaded and top.low.unrelated.loaded and run(top) == (1121, True)
