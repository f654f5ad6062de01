"""Errors, argument checks, progress and safe file writes. Nothing here knows of speech."""
