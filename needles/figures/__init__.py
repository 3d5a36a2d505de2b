"""Figures as plain data, which the dashboard shows and matplotlib writes to files."""
