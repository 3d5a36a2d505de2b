"""Filaments that bend: chains of straight segments, which share the needles' neighbour search."""
