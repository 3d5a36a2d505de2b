"""The Lessons view, and the guide that stands beside the others."""
