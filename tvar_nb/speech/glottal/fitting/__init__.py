"""Fitting the weights of the glottal network. Needs the extra "refit"."""
