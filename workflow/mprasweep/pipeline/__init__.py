"""What the rules ask for, and starting Snakemake."""
