"""The editor for recordings, which serves the formant and glottal dashboards."""
