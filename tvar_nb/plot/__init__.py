"""Matplotlib figures from arrays, onto axes that the caller gives."""
