"""One folder for each tab. A view imports no other."""
