"""Figures and HTML pages, from xarray and pandas objects."""
