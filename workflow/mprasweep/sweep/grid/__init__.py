"""A sweep before it runs: its axes, points, plan and cost, and their cutting into shards."""
