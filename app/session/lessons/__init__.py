"""Lessons: plain files that steer the page and are answered from data."""
