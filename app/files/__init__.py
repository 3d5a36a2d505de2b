"""Downloads, and opening a run file."""
