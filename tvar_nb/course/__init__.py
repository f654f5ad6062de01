"""Copies of the course for students, and assignments for nbgrader."""
