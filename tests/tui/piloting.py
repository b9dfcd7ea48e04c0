"""Driving the app without a terminal."""

import asyncio
import functools
import time

from cgcolor.tui.app import CgcolorApp
from cgcolor.tui.opening import Opening
from tests.tui.terminal import PATIENCE


def piloted(test):
    """Lets pytest run a coroutine."""

    @functools.wraps(test)
    def run(*args, **kwargs):
        asyncio.run(test(*args, **kwargs))

    return run


def launch(*paths, size=(80, 24)):
    app = CgcolorApp([Opening.begin(str(path)) for path in paths])
    return app.run_test(size=size, notifications=True)


def shown(pilot):
    """The text on the screen."""
    return "\n".join(strip.text for strip in pilot.app.screen._compositor.render_strips())


async def until(pilot, condition):
    deadline = time.monotonic() + PATIENCE / 5
    while not condition():
        assert time.monotonic() < deadline, shown(pilot)
        await pilot.pause(0.02)


async def see(pilot, *texts):
    await until(pilot, lambda: all(text in shown(pilot) for text in texts))


async def type_in(pilot, text):
    """Into the field that has the focus, at once and in place of what it held."""
    pilot.app.focused.value = str(text)
    await pilot.pause()


async def save(pilot, key, name):
    await pilot.press(key)
    await type_in(pilot, name)
    await pilot.press("enter")
