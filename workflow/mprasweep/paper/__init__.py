"""All that serves only Pan et al. (2024). The rest of the library works without it."""
