"""Tables: edge lists, matrices, memberships and lists, from text or from a workbook."""
