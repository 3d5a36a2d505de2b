"""Readers for measured scattering data, and global fits of the ISF to them."""
