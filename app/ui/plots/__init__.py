"""Figures on the page: streamed into a plot that is built once, or drawn by HoloViews."""
