"""The plan: which tasks work on which subproblem, and with what share of the time."""
