"""What the run's pane says before there is a run."""

from __future__ import annotations

from rich.text import Text

from cgcolor.data import printable
from cgcolor.data.reading import TABLE_OPTIONS
from cgcolor.solver.watching import SMALL_GRAPH
from cgcolor.tui.opening import Entry
from cgcolor.tui.report.summary import known_span
from cgcolor.tui.report.vocabulary import EXAMS, of_reading

TABLE_ONE = "reproduce Table I of the paper behind cgcolor"
STEPS = (
    ("/", "find a graph by its name or family"),
    ("o", "open a graph or a spreadsheet of yours"),
    ("Space", "mark several graphs"),
    ("p", "set the method, goal and time limit"),
    ("Enter", "run, and watch the bounds close in"),
    ("S", "step through column generation"),
    ("s", "save the report"),
    ("h", "return to a past session"),
    ("T", "reproduce Table I of the paper"),
)
PROMISE = (
    "Every bound that you will see is proved. A run goes on if your connection drops, and the "
    "next launch finds it again."
)


def welcome(entry: Entry | None, roomy: bool) -> tuple[str, Text]:
    """A title and a text."""
    lines = _about(entry) if entry else [Text("No instance is highlighted.", "dim")]
    if roomy:
        steps = [Text.assemble((f"{key:>7}  ", "bold blue"), words) for key, words in STEPS]
        ask = Text("How many colors does a graph need?", "bold")
        lines += [Text(), ask, Text(), *steps, Text(), Text(PROMISE, "dim")]
    elif not entry or entry.instance.kind != "file":  # a user's own file has the pane to itself
        lines.append(Text.assemble("Or press ", ("T", "bold blue"), f" to {TABLE_ONE}."))
    return printable(entry.name) if entry else "Run", Text("\n").join(lines)


def format_hint(problem: str) -> Text:
    """Readers name the command line's options, for which the app has keys."""
    if any(f"--{name}" in problem for name in TABLE_OPTIONS):
        return Text.assemble(
            "Here, press ", ("i", "bold blue"), " on the file to say how to read it."
        )
    if "--format" not in problem:
        return Text()
    return Text.assemble("Here, press ", ("f", "bold blue"), " on the file to choose its format.")


def _about(entry: Entry) -> list[Text]:
    if entry.is_in_doubt:
        ask = " shows this table, and lets you say what its columns hold."
        return [Text.assemble(("Enter", "bold blue"), ask)]
    if entry.problem:
        return list(
            filter(None, [Text(printable(entry.problem), "red"), format_hint(entry.problem)])
        )
    instance = entry.instance
    action = " proves" if instance.on_disk else " downloads this graph and proves"
    are_exams = of_reading(entry.reading) is EXAMS and not instance.complement
    needs = "slots these exams need" if are_exams else "colors it needs"
    lines = [Text.assemble(("Enter", "bold blue"), f"{action} bounds on how many {needs}.")]
    if instance.kind == "built-in" and (instance.vertices or 0) <= SMALL_GRAPH:
        lines.append(Text.assemble(("S", "bold blue"), " does so one iteration at a time."))
    if entry.reading and entry.reading.layout:
        change = Text.assemble(("i", "bold blue"), " reads it another way.")
        lines += [Text(printable(entry.reading.sentence), "green"), change]
    lines += (Text(f"Warning: {printable(warning)}", "yellow") for warning in entry.warnings)
    if instance.known:
        lines.append(
            Text(f"Known χ: {known_span(instance.known)} ({instance.known.source})", "dim")
        )
    elif instance.kind == "file":
        lines.append(Text(printable(instance.word), "dim"))
    return lines
