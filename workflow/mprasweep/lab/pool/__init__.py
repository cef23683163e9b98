"""The oligos to order: variants of many promoters, screened, named and between flanks."""
