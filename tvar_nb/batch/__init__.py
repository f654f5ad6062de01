"""`tv.annotate`: planning a run, doing it, and its record and tables."""
