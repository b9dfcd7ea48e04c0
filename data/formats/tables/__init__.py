"""Tables: edge lists, matrices, memberships and lists, from text or from a workbook."""

from cgcolor.data.formats.tables.choosing import read
from cgcolor.data.formats.tables.opening import is_workbook, read_rows

__all__ = ["is_workbook", "read", "read_rows"]
