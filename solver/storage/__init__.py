"""Files: journals, sessions and the history. Nothing here starts a process or loads a solver."""
