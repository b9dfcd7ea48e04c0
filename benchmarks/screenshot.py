"""Redraws the pictures of the app from real runs. It needs `rsvg-convert`, and DejaVu Sans Mono.

Run `python -m benchmarks.screenshot [readme] [tutorial]`. The first needs a quiet machine, since
its picture shows the runs' times.
"""

from __future__ import annotations

import asyncio
import os
import subprocess
from pathlib import Path

from PIL import Image

from benchmarks.app import new_user
from benchmarks.graphs import path_of
from benchmarks.output import run_parts
from cgcolor.data import resolve_one
from cgcolor.solver import Params
from cgcolor.solver.storage.records import Job
from cgcolor.tui.app import CgcolorApp
from cgcolor.tui.opening import Opening
from tests.tui.piloting import see

IMAGES = Path(__file__).parents[1] / "docs" / "images"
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


async def step_through(graph: str, pictures: dict[int, str]) -> None:
    """`pictures` names the file for some iterations."""
    app = CgcolorApp([Opening.begin(graph)])
    async with app.run_test(size=(80, 24)) as pilot:
        for iteration in range(1, max(pictures) + 1):
            await pilot.press("right" if iteration > 1 else "S")
            await see(pilot, f"Iteration {iteration} of", "paused", "chosen column")
            if iteration in pictures:
                await pilot.pause(0.5)
                save(app.export_screenshot(title="cgcolor-tui"), pictures[iteration])
        await pilot.press("x")
    app.workspace.leave(hung_up=False)


def save(svg: str, name: str) -> None:
    for old, new in FOR_LIBRSVG.items():
        svg = svg.replace(old, new)
    path = IMAGES / f"{name}.png"
    subprocess.run(["rsvg-convert", "--output", path], input=svg.encode(), check=True)
    Image.open(path).convert("RGB").quantize(dither=Image.Dither.NONE).save(path, optimize=True)


def readme() -> None:
    os.environ["CGCOLOR_INSTANCES"] = str(path_of("gcol1").parent)  # a new user has no cache
    with new_user(Params()):
        save(asyncio.run(screenshot()), "app")


def tutorial() -> None:
    with new_user(Params()):
        asyncio.run(step_through("cycle-5", {1: "cycle-first", 6: "cycle-last"}))
    with new_user(Params()):
        asyncio.run(step_through("petersen", {15: "petersen"}))


if __name__ == "__main__":
    run_parts(__doc__, (readme, tutorial), usual=2)
