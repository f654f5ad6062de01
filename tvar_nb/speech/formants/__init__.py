"""Formant tracks from TVAR fits."""
