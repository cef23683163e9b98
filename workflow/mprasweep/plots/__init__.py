"""General plots, from xarray and pandas objects to Matplotlib figures."""
