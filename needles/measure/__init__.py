"""Streaming correlators, and estimates with their errors."""
