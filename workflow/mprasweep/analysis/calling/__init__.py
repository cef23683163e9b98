"""Calling binding sites from sequences and counts alone. docs/sites.md gives the method."""
