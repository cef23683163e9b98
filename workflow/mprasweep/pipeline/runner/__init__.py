"""Starting Snakemake and watching it: flags, the console, locks, the fork server and SLURM."""
