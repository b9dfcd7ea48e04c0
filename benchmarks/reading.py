"""How fast graphs are read, and how time and memory grow: python -m benchmarks.reading

With --million, only the edge list on a million vertices is timed.
"""

from __future__ import annotations

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import networkx as nx
import numpy as np
import psutil

from benchmarks.graphs import path_of
from cgcolor.data import load, resolve, resolve_one

LARGE = 200_000, 1_000_000
MILLION = 1_000_000, 3_000_000
Row = tuple[str, str, str]


def seconds(action: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def peak_bytes(action: Callable[[], object]) -> int:
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def reader(path: Path) -> Callable[[], object]:
    return lambda: load(resolve_one(str(path)))


def write_edges(path: Path, vertices: int, edges: np.ndarray) -> Path:
    header, row = {
        ".col": (f"p edge {vertices} {len(edges)}", "e %d %d"),
        ".csv": ("source,target", "v%d,v%d"),
        ".txt": ("", "%d %d"),
    }[path.suffix]
    np.savetxt(path, edges, row, header=header, comments="")
    return path


def random_file(folder: Path, suffix: str, vertices: int, edges: int) -> Path:
    """`edges` distinct edges, in no order."""
    rng = np.random.default_rng(0)
    pairs = np.sort(rng.integers(1, vertices + 1, (edges + edges // 10, 2)), axis=1)
    pairs = rng.permutation(np.unique(pairs[pairs[:, 0] < pairs[:, 1]], axis=0))[:edges]
    return write_edges(folder / f"random-{edges}{suffix}", vertices, pairs)


def against_networkx(folder: Path) -> list[Row]:
    ours = path_of("DSJC1000.5")
    graph = load(resolve_one(str(ours)))
    edges = np.column_stack(graph.edge_arrays()) + 1
    plain = write_edges(folder / "dense.txt", graph.vertices, edges)
    theirs = seconds(lambda: nx.read_edgelist(plain), 5)
    return [
        (f"{graph.name} as {kind}: speed over `networkx.read_edgelist`", f"{ratio:.1f}×", target)
        for kind, path, target in (("DIMACS", ours, "at least 3×"), ("an edge list", plain, ""))
        for ratio in [theirs / seconds(reader(path), 5)]
    ]


def growth(folder: Path, suffix: str) -> list[Row]:
    small = reader(random_file(folder, suffix, LARGE[0] // 10, LARGE[1] // 10))
    large = reader(random_file(folder, suffix, *LARGE))
    slower, larger = seconds(large, 3) / seconds(small, 3), peak_bytes(large) / peak_bytes(small)
    what = f"Ten times the edges in a `{suffix}` file"
    return [
        (f"{what}: reading time", f"{slower:.1f}×", "at most 11×"),
        (f"{what}: peak memory", f"{larger:.1f}×", "about 10×"),
    ]


def against_dimacs(folder: Path) -> list[Row]:
    text, dimacs = (reader(random_file(folder, suffix, *MILLION)) for suffix in (".txt", ".col"))
    what = "An edge list on a million vertices: reading time over the same as DIMACS"
    return [(what, f"{seconds(text, 3) / seconds(dimacs, 3):.1f}×", "at most 2×")]


def small_graphs(folder: Path) -> list[Row]:
    lines = [nx.to_graph6_bytes(nx.gnp_random_graph(12, 0.5, seed)) for seed in range(100)]
    (path := folder / "small.g6").write_bytes(b"".join(lines) * 50)
    each = seconds(lambda: sum(load(one).edges for one in resolve(str(path))), 1) / 5000
    return [("A graph6 line of 12 vertices", f"{each * 1000:.2f} ms", "")]


def whole_run(folder: Path) -> list[Row]:
    path = folder / f"random-{LARGE[1]}.col"
    command = [str(Path(sys.executable).with_name("cgcolor")), "solve", "--json", "--time-limit"]
    environment = os.environ | {"XDG_STATE_HOME": str(folder)}
    # The first run compiles the kernels.
    subprocess.run([*command, "10", "queen-6x6"], env=environment, capture_output=True, check=True)
    with (folder / "result.json").open("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([*command, "10", str(path)], env=environment, stdout=output)
        memory = peak_of_tree(process)
        elapsed = time.perf_counter() - start
        output.seek(0)
        result = json.load(output)
    graph = load(resolve_one(str(path)))
    colors = np.array([result["coloring"][label] for label in graph.labels])
    tails, heads = graph.edge_arrays()
    if (colors[tails] == colors[heads]).any() or len(set(colors)) != result["upper_bound"]:
        raise SystemExit("the coloring of the large graph is wrong")
    what = f"{LARGE[0]:,} vertices, {LARGE[1]:,} edges, `--time-limit 10`"
    return [
        (f"{what}: bounds", f"{result['lower_bound']} ≤ χ ≤ {result['upper_bound']}", ""),
        (f"{what}: whole command", f"{elapsed:.1f} s", "at most 20 s"),
        (f"{what}: peak memory", f"{memory / 1e9:.2f} GB", "at most 1.5 GB"),
    ]


def peak_of_tree(process: subprocess.Popen[bytes]) -> int:
    """The resident memory of a process and its children together, sampled until it ends."""
    peak, root = 0, psutil.Process(process.pid)
    while process.poll() is None:
        try:
            family = [root, *root.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.02)
    return peak


def main() -> None:
    print("| Measure | Result | Target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        measures = (
            against_dimacs,
            against_networkx,
            lambda folder: growth(folder, ".col"),
            lambda folder: growth(folder, ".csv"),
            small_graphs,
            whole_run,
        )
        for measure in measures[:1] if "--million" in sys.argv else measures:
            for row in measure(Path(name)):
                print(f"| {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
