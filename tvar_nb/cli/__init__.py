"""The command: arguments in, messages out. Nothing imports it."""
