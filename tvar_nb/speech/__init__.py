"""Detectors, the synthesiser and scoring: arrays and a sampling frequency in, seconds out."""
