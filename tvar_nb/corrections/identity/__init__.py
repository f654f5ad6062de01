"""Which recording a set of files belongs to, whatever it is called today."""
