"""The document that is edited: its history, its draft and its files."""
