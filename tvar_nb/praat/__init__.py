"""Parselmouth adapters, audio and TextGrid files, and the Praat plugin."""
