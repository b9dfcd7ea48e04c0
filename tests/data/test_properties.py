"""Seeded: every format reads back what was written, however it is saved, and survives damage."""

import bz2
import codecs
import gzip
import lzma
import os
import random

import pytest

from cgcolor.data import FORMATS, InputError, load, resolve
from tests.data.helpers import networkx_parts, parts, read
from tests.data.writing import WRITERS, random_graph

ROUNDS = int(os.environ.get("CGCOLOR_TEST_ROUNDS", "30"))
TEXT_FORMATS = [name for name in WRITERS if "xlsx" not in name and "binary" not in name]
RESAVED = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16, big end first": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "no last line end": lambda text: text.rstrip("\n").encode(),
    "blank lines at the ends": lambda text: f"\n{text}\n  \n\n".encode(),
    "spaces at line ends": lambda text: text.replace("\n", "  \n").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_graph_is_read_back(kind):
    _, name, format, write = WRITERS[kind]
    rng = random.Random(kind)
    for _ in range(ROUNDS):
        graph = random_graph(rng, kind)
        data = write(graph)
        assert parts(read(data, name, format)) == networkx_parts(graph), data


@pytest.mark.parametrize("kind", TEXT_FORMATS)
def test_however_it_is_saved(kind):
    _, name, format, write = WRITERS[kind]
    rng = random.Random(kind)
    for way, resave in RESAVED.items():
        graph = random_graph(rng, kind)
        data = resave(write(graph).decode())
        assert parts(read(data, name, format)) == networkx_parts(graph), way


@pytest.mark.parametrize("piece", [" {'", "\t", " ", '"', "( ", "/* ", "-", ",", "1", "], ", "\\"])
def test_a_long_line_of_one_thing_is_no_hang(piece):
    """A pattern that backtracks would take far longer than the whole suite."""
    for text in (f"a{piece * 30_000}b", f"graph {{ a{piece * 30_000}"):
        try:
            assert read(text).vertices <= 2
        except InputError as error:
            assert len(str(error)) < 300


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at = rng.choice([rng.randrange(len(data) + 1), rng.randrange(40)])
        pieces = [
            b"",
            b"\n",
            b'"',
            b",",
            b" ",
            b"0",
            b"-1",
            b"9" * 11,
            b"9" * 5000,
            b"{",
            b"[",
            b"\0",
        ]
        pieces += [
            "²٣".encode(),
            rng.randbytes(1),
            rng.randbytes(4),
            data[rng.randrange(at + 1) : at],
        ]
        data[at : at + rng.choice([0, 1, 1, 8, len(data)])] = rng.choice(pieces)
    return bytes(data)


@pytest.mark.parametrize("kind", WRITERS)
def test_damage_gives_a_graph_or_a_clear_error(kind, tmp_path):
    _, name, format, write = WRITERS[kind]
    rng, path, refused = random.Random(kind), tmp_path / name, 0
    for _ in range(ROUNDS // 5):
        data = write(random_graph(rng, kind))
        for _ in range(12):
            path.write_bytes(damaged(rng, gzip.compress(data) if rng.random() < 0.1 else data))
            for instance in resolve(str(path), format):
                try:
                    graph = load(instance)
                except InputError as error:
                    assert str(path) in str(error) and not {"\n", "\0", "\x1b"} & set(str(error))
                    refused += 1
                else:
                    assert len(set(graph.labels)) == graph.vertices
                    assert all(0 <= v < graph.vertices for v in graph.indices)
    assert refused


@pytest.mark.parametrize("kind", WRITERS)
def test_the_wrong_format_gives_a_graph_or_a_clear_error(kind):
    _, name, _, write = WRITERS[kind]
    rng, refused = random.Random(kind), 0
    for format in list(FORMATS) * (1 + ROUNDS // 30):
        data = write(random_graph(rng, kind))
        try:
            read(rng.choice([data, damaged(rng, data)]), name, format)
        except InputError:
            refused += 1
    assert refused
