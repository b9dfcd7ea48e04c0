"""The app: its themes, its clock, and the keys that work on every page."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, ClassVar

from textual import events
from textual.app import SystemCommand
from textual.filter import LineFilter, NoColor
from textual.screen import Screen
from textual.widgets import Input

from cgcolor.data import printable
from cgcolor.solver.storage.errors import JobError
from cgcolor.tui import themes
from cgcolor.tui.ascii_filter import AsciiFilter
from cgcolor.tui.driver import allowance
from cgcolor.tui.host import Host
from cgcolor.tui.keys import Keys, is_move, key
from cgcolor.tui.opening import Opening
from cgcolor.tui.report.text import count
from cgcolor.tui.screens.home import HomePage
from cgcolor.tui.screens.page import Page
from cgcolor.tui.screens.question import Question
from cgcolor.tui.screens.runs_page import Submitted
from cgcolor.tui.screens.too_small import TooSmall, is_too_small
from cgcolor.tui.widgets.bars import actions

TICK_SECONDS = 0.1
TROUBLE_SECONDS = 12
NO_COMMANDS = ("app.focus", "back", "command_palette", "interrupt")


class CgcolorApp(Host):
    TITLE = "cgcolor"
    CSS_PATH = "app.tcss"
    NOTIFICATION_TIMEOUT = 4
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (136, "-wide")]  # noqa: RUF012
    VERTICAL_BREAKPOINTS = [(0, "-low"), (34, "-high")]  # noqa: RUF012
    BINDINGS: ClassVar[Keys] = [
        key("question_mark,f1", "help", "Show the help", "Help"),
        key("colon,ctrl+p", "command_palette", "Search the commands", "Commands"),
        key("t", "switch_theme", "Switch between light and dark"),
        key("ctrl+c", "interrupt", "Stop the run, or quit if none is going"),
        key("q", "quit", "Quit", "Quit"),
    ]

    def __init__(self, openings: Sequence[Opening] = (), ascii_only: bool = False) -> None:
        super().__init__()
        self.home = HomePage(openings)
        self.animation_level = "none"
        self.set_class(ascii_only, "-ascii", update=False)
        self._ascii_filters = [AsciiFilter()] if ascii_only else []
        themes.install(self, self.workspace.settings.theme)

    def get_default_screen(self) -> Screen[None]:
        return self.home

    def get_line_filters(self) -> Sequence[LineFilter]:
        # Textual's own filter for NO_COLOR would turn the terminal's default colors black on black.
        usual = [NoColor()] if self.no_color else super().get_line_filters()
        return [*usual, *self._ascii_filters]

    def on_ready(self) -> None:
        """The first frame is out, so the worker can warm up while the user chooses."""
        gc.freeze()  # a full collection would else walk all that was imported, and hold up a key
        self.theme_changed_signal.subscribe(self, lambda _: self._remember_theme())
        self.set_interval(TICK_SECONDS, self._tick)
        if self.workspace.warning:
            self.notify(self.workspace.warning, severity="warning")
        if self.workspace.runs:
            news = "is still going" if self.workspace.unfinished else "has finished"
            self.notify(f"Back in your last session, which {news}.")
        try:
            self.workspace.attach()
        except JobError as error:
            self.notify(str(error), severity="error")

    def _tick(self) -> None:
        pages = [screen for screen in self.screen_stack if isinstance(screen, Page)]
        for store in {getattr(page, "store", None) for page in pages}:
            for run in store.refresh() if store else ():
                self.home.instances.learn_from(run)
        try:
            self.workspace.go_on_with_stopped()
        except JobError as error:
            self.notify(str(error), severity="error")
        # A page is on the stack before it has widgets, and at shutdown after it has lost them.
        if self.is_running and pages and pages[-1].is_mounted and allowance.left() > 0:
            pages[-1].tick()

    def on_resize(self, event: events.Resize) -> None:
        shown = any(isinstance(screen, TooSmall) for screen in self.screen_stack)
        if is_too_small(event.size) and not shown:
            self.push_screen(TooSmall())

    def notify(self, message: str, **options: Any) -> None:
        """Messages hold users' names, so none is markup."""
        if options.get("severity", "information") != "information":
            options["timeout"] = TROUBLE_SECONDS
        options["markup"] = False
        super().notify(printable(message), **options)

    def on_submitted(self, message: Submitted) -> None:
        while self.screen is not self.home:
            self.pop_screen()
        self.home.submit(message.jobs)

    def _remember_theme(self) -> None:
        if self.theme != (self.workspace.settings.theme or themes.DARK.name):
            self.workspace.settings.theme = self.theme
            self.save_settings()

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        yield SystemCommand("Choose a theme", "From all that there are", self.action_change_theme)
        for keys, (node, binding, enabled, _) in actions(screen):
            if enabled and not (is_move(binding.action) or binding.action.startswith(NO_COMMANDS)):
                run = partial(self.run_action, binding.action, node)
                yield SystemCommand(binding.tooltip, f"Key: {keys[0]}", run)

    def on_command_palette_opened(self) -> None:
        for field in self.screen.query(Input):
            field.cursor_blink = False

    def action_switch_theme(self) -> None:
        self.theme = themes.opposite(self.current_theme)

    def action_help(self) -> None:
        from cgcolor.tui.screens.help import HelpDialog

        self.push_screen(HelpDialog(self.screen))

    async def action_interrupt(self) -> None:
        if self.home.going:
            self.home.action_stop()
        else:
            await self.action_quit()

    async def action_quit(self) -> None:
        if not (going := self.workspace.unfinished):
            return self._leave("l")
        them = "it" if len(going) == 1 else "them"
        answers = {"s": f"Stop {them}, keep the bounds, and quit", "l": f"Leave {them} running"}
        news = f"{count(len(going), 'run is', 'runs are')} not finished."
        self.push_screen(Question("Quit?", news, answers, safe="l"), self._leave)

    def _leave(self, answer: str | None) -> None:
        async def exit_when_saved() -> None:
            if await self.saver.finish():
                self.exit()

        if answer == "s":
            self.home.action_stop_all()
        if answer:
            self.run_worker(exit_when_saved())
