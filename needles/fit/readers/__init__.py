"""The formats of scattering data, each read into one measurement."""
