"""Recordings: decoding, resampling and channels."""
