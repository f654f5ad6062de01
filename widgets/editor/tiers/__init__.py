"""What the user can do to each kind of tier."""
