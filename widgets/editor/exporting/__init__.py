"""Tables and Python code that give what the editor shows."""
