"""Runs: their plan, their stages and the threads that advance them."""
