"""`cgcolor plot`."""

from __future__ import annotations

from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cgcolor.data import InputError
from cgcolor.tui.commands import destinations, options, output
from cgcolor.tui.commands.report import find_source

if TYPE_CHECKING:
    from cgcolor.solver.batch.study import Study
    from cgcolor.solver.storage.store import Store
    from cgcolor.tui.report.plot import LinePlot

MAX_PANELS = 8  # more do not fit a page


@click.command("plot")
@click.argument("source", required=False)
@click.option(
    "--kind",
    type=click.Choice(["bounds", "cactus", "profile"], case_sensitive=False),
    default="bounds",
    show_default=True,
    help="The bounds over time, the runs closed against time, or a performance profile.",
)
@click.option(
    "--out",
    type=options.FILE,
    required=True,
    metavar="FILE",
    help="The file to write: .pdf, .png, .svg, or .tex for pgfplots.",
)
@click.option(
    "--instance",
    "patterns",
    multiple=True,
    metavar="NAME",
    help="Only this instance, or those of a quoted pattern. Repeatable.",
)
@click.option(
    "--finished",
    is_flag=True,
    help="Count each run that ended before its limit, and not only those whose bounds met.",
)
def command(
    source: str | None, kind: str, out: Path, patterns: tuple[str, ...], finished: bool
) -> None:
    """Draw a figure for print from a batch or a session.

    SOURCE is the folder of a batch, or a name from cgcolor sessions. By default, the latest
    session. Each setting is a curve, over all its seeds.
    """
    from cgcolor.solver.batch.source import study_of
    from cgcolor.solver.batch.study import Study
    from cgcolor.tui.report import print_figures, study_plots

    destinations.check(out, "plot")
    print_figures.check_drawable(out)
    store = find_source(source)
    study = Study([each for each in study_of(store).outcomes if _wanted(each.instance, patterns)])
    if not study.outcomes:
        which = f" of {', '.join(patterns)}" if patterns else ""
        raise InputError(store.name, f"it has no run{which} that has ended")
    if kind == "bounds":
        plots = _bounds(store, study)
    else:
        plots = [(study_plots.cactus if kind == "cactus" else study_plots.profile)(study, finished)]
        if not plots[0].series:
            hint = "" if finished else "; --finished counts those that ended before their limit"
            raise InputError(store.name, f"too few runs were closed for this plot{hint}")
    print_figures.save_plots(out, plots)
    output.say(f"Wrote {out}.")


def _wanted(name: str, patterns: tuple[str, ...]) -> bool:
    return not patterns or any(name == each or fnmatchcase(name, each) for each in patterns)


def _bounds(store: Store, study: Study) -> list[LinePlot]:
    from cgcolor.solver.batch.source import traces_of
    from cgcolor.tui.report import study_plots

    traces = traces_of(store)
    if lacking := sum(not each.failed and each.id not in traces for each in study.outcomes):
        output.warn(f"runs without a trace, as from an earlier release, are left out: {lacking:,}")
    names = [
        name
        for name, groups in study.groups.items()
        if any(traces.get(each.id) for group in groups.values() for each in group.outcomes)
    ]
    if not names:
        raise InputError(store.name, "none of these runs has a trace of its bounds")
    if len(names) > MAX_PANELS:
        output.warn(f"drawing the first {MAX_PANELS} of {len(names):,}; --instance picks others")
    return [study_plots.bounds(study, name, traces) for name in names[:MAX_PANELS]]
