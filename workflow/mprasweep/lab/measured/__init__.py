"""Measured tables: reading them, and analysing them by the same code as the sweeps."""
