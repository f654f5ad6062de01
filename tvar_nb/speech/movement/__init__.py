"""Movement of the vocal tract: F1 and F2 in each glottal cycle, their path, and tests on it."""
