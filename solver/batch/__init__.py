"""Many graphs under many settings, into one folder that is safe to interrupt."""
