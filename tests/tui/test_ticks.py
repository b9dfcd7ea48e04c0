"""The app's timer may fire at any moment, also while a page has no widgets."""

import pytest

from cgcolor.tui.screens.page import Page
from tests.tui.piloting import launch, piloted, see

pytestmark = pytest.mark.usefixtures("idle_worker")


class Titled(Page):
    def body(self):
        return []

    def tick(self):
        self.title_bar.show("ticked")


@piloted
async def test_a_page_is_ticked_only_once_it_is_built():
    async with launch() as pilot:
        pilot.app.push_screen(Titled())
        pilot.app._tick()
        await see(pilot, "ticked")


@piloted
async def test_no_page_is_ticked_while_the_app_shuts_down():
    late = []

    class Closing(Titled):
        def on_unmount(self):
            self.tick = lambda: late.append("page")
            late.append("timer")
            self.app._tick()

    async with launch() as pilot:
        await pilot.app.push_screen(Closing())
        await see(pilot, "ticked")
    assert late == ["timer"]
