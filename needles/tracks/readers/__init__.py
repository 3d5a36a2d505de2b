"""The formats of tracks, each read into ordered points with units."""
