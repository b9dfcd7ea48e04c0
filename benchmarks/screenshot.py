"""Redraws docs/images/app.png from four real runs. It needs `rsvg-convert`, and DejaVu Sans Mono.

Run `python -m benchmarks.screenshot` on a quiet machine, since the picture shows the runs' times.
"""

from __future__ import annotations

import asyncio
import os
import subprocess
from pathlib import Path

from PIL import Image

from benchmarks.app import new_user
from benchmarks.graphs import path_of
from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.records import Job
from cgcolor.tui.app import CgcolorApp

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "app.png"
SIZE = (158, 42)
GRAPHS = ("queen-8x8", "gcol3", "gcol2", "gcol1")
# Rich counts on a web font and on `textLength`. librsvg has neither, so the font must fill a cell.
FOR_LIBRSVG = {
    "<svg ": '<svg xml:space="preserve" ',
    "Fira Code": "DejaVu Sans Mono",
    "font-size: 20px": "font-size: 20.26px",
}


async def screenshot() -> str:
    app = CgcolorApp()
    async with app.run_test(size=SIZE) as pilot:
        jobs = [Job(resolve_one(name), Params()) for name in GRAPHS]
        app.home.submit(jobs)
        while app.workspace.unfinished:
            await pilot.pause(0.5)
        app.home.instances.point_at(jobs[-1].instance)
        await pilot.pause(0.5)
        svg = app.export_screenshot(title="cgcolor-tui")
    app.workspace.leave(hung_up=False)
    return svg


def main() -> None:
    os.environ["CGCOLOR_INSTANCES"] = str(path_of("gcol1").parent)  # a new user has no cache
    with new_user(Params()):
        svg = asyncio.run(screenshot())
    for old, new in FOR_LIBRSVG.items():
        svg = svg.replace(old, new)
    subprocess.run(["rsvg-convert", "--output", PICTURE], input=svg.encode(), check=True)
    Image.open(PICTURE).convert("RGB").quantize(dither=Image.Dither.NONE).save(
        PICTURE, optimize=True
    )


if __name__ == "__main__":
    main()
