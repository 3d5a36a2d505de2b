"""Crowded active needles: simulation and exact theory."""
