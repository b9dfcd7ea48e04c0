"""Which strategies work on which part of a problem, and with what share of the time."""
