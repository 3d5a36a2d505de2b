"""A user's own trajectories: read, measured like a run, and set beside the exact theory."""
