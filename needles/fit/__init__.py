"""Global fits of the ISF to measured scattering data."""
