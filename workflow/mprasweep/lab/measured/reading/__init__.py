"""From a table, as people really save it, to a Measurement. docs/measured.md has the rules."""
