# Snakemake profile for SLURM. docs/cluster.md explains each setting.
executor: slurm
jobs: 200
local-cores: 2
retries: 3
keep-going: true
rerun-incomplete: true
latency-wait: 60
scheduler: greedy
slurm-logdir: results/logs/slurm
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
