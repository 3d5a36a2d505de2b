"""What lets many visitors share one server: limits, queues, identities and routes."""
