"""The README's figure, made by the commands that a user would type. It goes to build/bench."""

from __future__ import annotations

import subprocess
import sys
import tempfile

from benchmarks.graphs import path_of
from benchmarks.output import FOLDER

BATCH = "--goal exact --time-limit 10 --threads 1 --sweep method=standard,fast --sweep seed=1..5"


def cgcolor(*words: object) -> None:
    subprocess.run([sys.executable, "-m", "cgcolor.tui.commands", *map(str, words)], check=True)


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        cgcolor("batch", path_of("DSJC125.5"), *BATCH.split(), "--jobs", 1, "--out", folder)
        cgcolor("plot", folder, "--kind", "bounds", "--out", FOLDER / "bounds.svg")
        cgcolor("report", folder, "--summary", "--out", FOLDER / "bounds.md")


if __name__ == "__main__":
    main()
