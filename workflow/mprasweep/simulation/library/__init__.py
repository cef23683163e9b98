"""Mutant libraries: drawing variants, and sums over their mutations."""
