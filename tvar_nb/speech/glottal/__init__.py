"""Glottal closures, openings and flow from the microphone."""
