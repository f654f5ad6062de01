"""The formant dashboard."""
