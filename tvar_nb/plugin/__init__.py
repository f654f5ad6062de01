"""The button in Praat: installing it, its form, and answering it."""
