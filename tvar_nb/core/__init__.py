"""The statistics: arrays in, lengths in samples. Knows nothing of speech, Praat or drawing."""
