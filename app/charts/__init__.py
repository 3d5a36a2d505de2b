"""Bokeh plots for data that stream."""
