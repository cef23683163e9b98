"""Panels that only the paper's figures use."""
