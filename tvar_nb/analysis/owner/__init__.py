"""The owner of a recording: its settings, speakers and corrections, and each costly step done once."""
