"""The Theory view: the exact results, with parameters set by hand."""
