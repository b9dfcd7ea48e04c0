"""Graphs and where they come from.

Importing this package is cheap: numpy is imported when a graph is first loaded.
"""

from cgcolor.data.atomic import write_atomically
from cgcolor.data.errors import DownloadError, InputError
from cgcolor.data.formats import FORMATS
from cgcolor.data.instance import Instance, Known
from cgcolor.data.jacobians import column_graph
from cgcolor.data.loading import fetch, load
from cgcolor.data.lookup import list_instances, resolve, resolve_one
from cgcolor.data.reading import Choice, DoubtError, Reading
from cgcolor.data.rules import Rules
from cgcolor.data.safety import printable, spreadsheet_cell
from cgcolor.data.writers import COLORING_SUFFIXES, write_coloring

__all__ = [
    "COLORING_SUFFIXES",
    "FORMATS",
    "Choice",
    "DoubtError",
    "DownloadError",
    "InputError",
    "Instance",
    "Known",
    "Reading",
    "Rules",
    "column_graph",
    "fetch",
    "list_instances",
    "load",
    "printable",
    "resolve",
    "resolve_one",
    "spreadsheet_cell",
    "write_atomically",
    "write_coloring",
]
