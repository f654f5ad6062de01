"""The glottal dashboard."""
