"""The dashboard. Use relative imports: Panel gives this package a name of its own."""
