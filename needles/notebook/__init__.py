"""Runs and sweeps for scripts and notebooks: results that show, plot and save themselves."""
