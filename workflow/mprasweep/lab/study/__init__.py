"""A whole study: many promoters, conditions and replicates. See docs/methods/study.md."""
