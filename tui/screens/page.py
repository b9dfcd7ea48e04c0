"""What every screen has in common."""

from __future__ import annotations

from functools import partial
from typing import ClassVar, Generic, TypeVar, cast

from textual.app import ComposeResult
from textual.containers import Vertical
from textual.screen import ModalScreen, Screen

from cgcolor.tui.host import Host
from cgcolor.tui.keys import Keys, key
from cgcolor.tui.widgets.bars import KeyBar, TitleBar
from cgcolor.tui.widgets.figure import Figure
from cgcolor.tui.widgets.prose import set_titles

Answer = TypeVar("Answer")
SAVE_PLOT = "Save the plot on the screen as an image for print"


class Page(Screen[None]):
    """A whole screen, between a title bar and the keys."""

    BINDINGS: ClassVar[Keys] = [
        key("tab", "app.focus_next", "Next pane"),
        key("shift+tab", "app.focus_previous", "Previous pane"),
        key("escape", "back", "Go back", "Back"),
        key("I", "save_plot", SAVE_PLOT),
    ]

    def __init__(self) -> None:
        super().__init__()
        self.title_bar = TitleBar()

    @property
    def cgcolor(self) -> Host:
        return cast(Host, self.app)

    def compose(self) -> ComposeResult:
        yield self.title_bar
        yield from self.body()
        yield KeyBar()

    def body(self) -> ComposeResult:
        raise NotImplementedError

    def tick(self) -> None:
        """Catch up with the journals. The app calls this for the page on top."""

    def action_back(self) -> None:
        self.dismiss()

    def action_save_plot(self) -> None:
        from cgcolor.tui.report.print_figures import PLOT_SUFFIXES, save_plots
        from cgcolor.tui.screens.save import ask_and_save, dated

        if not (plots := [figure.plot for figure in self.query(Figure) if figure.plot]):
            return self.notify("There is no plot on the screen. A run's detail has one.")
        write = partial(save_plots, plots=plots)
        ask_and_save(self.cgcolor, "plot", dated("plot"), PLOT_SUFFIXES, write)


class Dialog(ModalScreen[Answer | None], Generic[Answer]):
    """A box over the page. Esc answers None."""

    HEADING = ""
    BINDINGS: ClassVar[Keys] = [
        key("escape,ctrl+c", "dismiss(None)", "Close this box", "Back"),
        key("f1", "app.help", "Show the help", "Help"),
    ]

    def compose(self) -> ComposeResult:
        with Vertical(id="box") as box:
            set_titles(box, self.HEADING)
            yield from self.body()
        yield KeyBar()

    def body(self) -> ComposeResult:
        raise NotImplementedError
