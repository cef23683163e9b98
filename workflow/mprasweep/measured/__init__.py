"""Measured tables, read and analysed by the code that the sweeps use."""
