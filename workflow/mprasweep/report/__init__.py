"""Pages for reading: the claims and the explorer."""
