"""A sweep's results: simulating shards, and writing and opening cubes and tables."""
