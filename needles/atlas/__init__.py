"""Shipped results: their grid, predictions from them, and the paper's figures and claims."""
