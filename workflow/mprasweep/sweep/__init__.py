"""A sweep's life: grid, plan, shards, cube and table."""
