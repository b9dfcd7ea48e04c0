"""Tables: edge lists, matrices, memberships and lists, from text or from a workbook."""

from cgcolor.data.formats.tables.opening import is_workbook
from cgcolor.data.formats.tables.reader import read, read_nested

__all__ = ["is_workbook", "read", "read_nested"]
