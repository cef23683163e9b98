"""A whole study: many promoters, conditions and replicates. docs/study.md gives the method."""
