"""From a sweep's grid to shards, a cube and a table."""
