"""Warnings of what a file holds and the problem leaves out, so that the answer is about less.

A warning is easily missed, so `caveat` repeats these beside the verdict. They are found by their
text, which is what a stored run keeps.
"""

from collections.abc import Iterable

DEMANDS_IGNORED = "vertex weights are ignored; give the file to --demands if they are demands"
LISTS_IGNORED = "color lists are ignored; give the file to --allowed to keep them"
DISTANCES_IGNORED = "distances between colors are ignored"
REPEATS_MERGED = "repeated edges are colored as one; --parallel-edges colors each"

# The first piece of text that a warning holds gives its sentence.
_CAVEATS = {
    DEMANDS_IGNORED: "The file's demands (n lines) were not used: give it to --demands.",
    LISTS_IGNORED: "The file's fixed or allowed colors were not used: give it to --allowed.",
    DISTANCES_IGNORED: "The file's distances were not used, and no option uses them.",
    REPEATS_MERGED: "Repeated edges were merged: --parallel-edges colors each one.",
    "left out:": "The file has more constraints than these clashes, and they were left out.",
    "vertex weights": "The file's vertex weights were not used: see --demands and --sizes.",
    "weights are ignored": "The file's edge weights were not used, and no option uses them.",
    "mtx-columns": "This is the graph of the entries: for a Jacobian, give --format mtx-columns.",
}


def caveat(warnings: Iterable[str]) -> str:
    """Sentences to stand beside the verdict on a graph with these warnings; mostly none."""
    found = (next((_CAVEATS[key] for key in _CAVEATS if key in each), "") for each in warnings)
    return " ".join(filter(None, dict.fromkeys(found)))
