"""Exact results for one needle with given transport coefficients, as pure functions."""
