# Reads and validates `config`, and holds the functions that the rules share.

import sys
from importlib.util import find_spec
from pathlib import Path

from snakemake.utils import min_version

min_version("9.20")

# A checkout runs the library that lies beside its rules, whatever else is installed.
beside = Path(str(workflow.current_basedir)).parent
if "mprasweep" not in sys.modules and Path(beside, "mprasweep").is_dir():
    sys.path.insert(0, str(beside))

from mprasweep import outputs
from mprasweep.pipeline.jobs.provenance import Provenance
from mprasweep.pipeline.jobs.source import source_digest
from mprasweep.pipeline.runner.snakefile import Jobs, declarable, refusing
from mprasweep.schema.design import SWEEP_NAMES

with refusing():
    jobs = Jobs(workflow, config, globals())
project, result, script = jobs.project, jobs.result, jobs.script


def plan_of(name):
    return result(outputs.PLAN, name=name)


def cubes(sweeps):
    return [result(outputs.CUBE, sweep=name) for name in sweeps]


def users_files(files):
    """`local` keeps a host's `prefix` off them."""
    return [local(path) for path in declarable(files)]


def last_datasets(wildcards, input):
    """Names shards briefly: thousands of whole paths would overflow a command line."""
    return ",".join(Path(shard).stem.split("-")[1] for shard in input.shards)


sweep_names = f"{jobs.names_in('sweeps')}|{SWEEP_NAMES}"
figure_names, scenario_names = jobs.names_in("figures"), jobs.names_in("scenarios")


wildcard_constraints:
    sweep=sweep_names,
    figure=figure_names,
    scenario=scenario_names,
    digest="[0-9a-f]+",
    datasets="[0-9]+-[0-9]+",
