"""How a run shares its cores and its time, and how it reports what it finds."""
