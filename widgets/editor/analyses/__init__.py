"""Running analyses for the editor, and keeping their results."""
