"""Users' files as tables and arrays: encodings, separators, units and limits."""
