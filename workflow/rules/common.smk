# Reads and validates the config, and holds the functions that the rules share.

import os
import re
import sys
from importlib.util import find_spec
from pathlib import Path

from snakemake.utils import min_version

min_version("9.0")

# A checkout runs the library that lies beside its rules, whatever else is installed.
beside = Path(workflow.basedir, "workflow")
if Path(beside, "mprasweep").is_dir():
    sys.path.insert(0, str(beside))

from mprasweep.design.sweeps import SWEEP_NAMES
from mprasweep.digests import digest
from mprasweep.home import result
from mprasweep.jobs.launch import begin, force, open_jobs, refusing, shell_prefix
from mprasweep.jobs.source import source_digest

jobs = open_jobs(workflow)
project, cluster, sweep_jobs, drawing_jobs, study = jobs
shell.prefix(shell_prefix(workflow))


onstart:
    begin(workflow, jobs)
    shell.prefix(shell_prefix(workflow, serve=True))


wildcard_constraints:
    sweep="|".join([*map(re.escape, project.config.sweeps), SWEEP_NAMES]),
    figure="|".join(map(re.escape, project.config.figures)) or "-",
    scenario="|".join(map(re.escape, project.config.scenarios)) or "-",
    digest="[0-9a-f]+",
    batch="[0-9a-f]+",
    datasets="[0-9]+-[0-9]+",


def cubes(sweeps):
    return [result(f"cubes/{name}.nc") for name in sweeps]


def shards_of_cube(wildcards):
    """A cube says what it was made from, so it is never trusted on Snakemake's records alone."""
    if workflow.is_main_process and sweep_jobs.is_stale(wildcards.sweep):
        force(workflow, cubes([wildcards.sweep]))
    return sweep_jobs.shard_files(wildcards.sweep)


def drawn(digest, plan, output):
    """Likewise for what is drawn from a plan. Gives the digest back.

    Snakemake would not watch a parameter whose function took the job's own `output`.
    """
    if drawing_jobs.is_behind(plan, result(output)):
        force(workflow, [result(output)])
    return digest


def last_datasets(wildcards, input):
    """Names shards briefly: thousands of whole paths would overflow a command line."""
    return ",".join(Path(shard).stem.split("-")[1] for shard in input)


def memory(wildcards, attempt):
    return sweep_jobs.memory_mb(wildcards.sweep, attempt)


def shard_runtime(wildcards, attempt):
    return sweep_jobs.shard_minutes(wildcards.sweep, wildcards.datasets, attempt)


def cube_runtime(wildcards, attempt):
    return sweep_jobs.cube_minutes(wildcards.sweep, attempt)
