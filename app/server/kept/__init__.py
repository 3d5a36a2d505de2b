"""Runs and sweeps that outlive their tab, and the Runs view."""
