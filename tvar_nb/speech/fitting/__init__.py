"""What the networks for formants, movement and rooms are fitted on, and how."""
