"""What the Snakemake rules ask of the library: targets, digests and resources."""
