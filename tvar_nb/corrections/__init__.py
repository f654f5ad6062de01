"""A recording's TextGrids merged into one. No other code decides which version counts."""
