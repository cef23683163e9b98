"""The schema: every setting, with its type, bounds, unit and description."""
