"""Tables: edge lists, matrices, memberships and lists, from text or from a workbook."""

from cgcolor.data.formats.tables.choosing import read
from cgcolor.data.formats.tables.text import TextTable

__all__ = ["TextTable", "read"]
