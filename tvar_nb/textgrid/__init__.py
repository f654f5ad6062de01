"""The TextGrid, its four layouts and encodings, and pairing it with a recording."""
