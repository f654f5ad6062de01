"""The part of the recording in view, with its waveform and spectrogram."""
