"""Reading users' files as people really save them, and writing ours whole or not at all."""
