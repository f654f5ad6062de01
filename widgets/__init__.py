"""Dashboards for JupyterLab."""
