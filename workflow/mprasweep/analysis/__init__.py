"""From counts to footprints, metrics and called sites."""
