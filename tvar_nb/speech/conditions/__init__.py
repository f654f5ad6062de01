"""What a recording tells of its own background and room."""
