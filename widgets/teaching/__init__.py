"""The dashboards for learning the model and the test."""
