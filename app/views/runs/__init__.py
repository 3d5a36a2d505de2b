"""The Runs view: kept runs and sweeps."""
