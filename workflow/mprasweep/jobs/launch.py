"""The Snakefile's first step: read the config, and say how scripts are run."""

import contextlib
import json
import os
import shlex
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from mprasweep.config.load import Configuration
from mprasweep.errors import InputError
from mprasweep.home import PACKAGE, REQUEST
from mprasweep.jobs import console, locks, server, slurm, snapshot
from mprasweep.jobs.cluster import Cluster
from mprasweep.jobs.drawings import DrawingJobs
from mprasweep.jobs.project import Project
from mprasweep.jobs.source import SCRIPTS
from mprasweep.jobs.study import StudyJobs
from mprasweep.jobs.sweeps import SweepJobs
from mprasweep.schema.overlay import merge

_RECORDS = Path(".snakemake")


class Jobs(NamedTuple):
    """All that the rules ask of. There is a `study` only under `mprasweep study`."""

    project: Project
    cluster: Cluster
    sweeps: SweepJobs
    drawings: DrawingJobs
    study: StudyJobs | None


@contextlib.contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with its message alone."""
    try:
        yield
    except InputError as error:
        sys.exit(f"error: {error}")


def open_jobs(workflow: Any) -> Jobs:
    """Everything that is wanted, validated. Bad input ends the run here, before any job."""
    if not workflow.is_main_process and (jobs := snapshot.restore()):
        return jobs
    for shown in console.wanted:
        shown.attach()
    os.environ.setdefault("HDF5_USE_FILE_LOCKING", "FALSE")
    request = json.loads(os.environ.get(REQUEST, "{}"))
    files = [*request.get("files", ()), *(workflow.overwrite_configfiles or ())]
    with refusing():
        overrides = merge(request.get("overrides", {}), request.get("config", {}))
        overrides = merge(overrides, workflow.config_settings.config)
        project = Project(Configuration(files, overrides))
    if workflow.is_main_process:
        project.warn()
        locks.clear_dead_locks(_RECORDS)
    cluster = Cluster(project.config.slurm, lambda: bool(workflow.non_local_exec))
    study = StudyJobs(request["study"], cluster) if "study" in request else None
    return Jobs(project, cluster, SweepJobs(project, cluster), DrawingJobs(project), study)


def begin(workflow: Any, jobs: Jobs) -> None:
    """Once the folder is locked, and before the first job."""
    locks.sign(_RECORDS)
    if jobs.study is None:
        jobs.sweeps.keep_cubes_of_others()
        jobs.sweeps.write_plans()
        jobs.drawings.write_plans()
    if jobs.cluster.in_use:
        snapshot.take(jobs, _RECORDS)
        if "snakemake_executor_plugin_slurm" in sys.modules:
            slurm.mend_plugin()


def force(workflow: Any, outputs: Iterable[str]) -> None:
    """As --forcerun, but it makes no target of them. For use while the jobs are being listed."""
    workflow.dag.forcefiles.update(outputs)


def shell_prefix(workflow: Any, serve: bool = False) -> str:
    """Defines `run_script NAME ARGUMENTS`, so that no rule's code depends on where we live.

    With `serve`, a server is started, and the jobs of this process are forked from it. A cluster's
    jobs have a Snakemake process of their own, and never learn of it.
    """
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    command = ["python" if "CONDA" in methods else sys.executable]
    environment = {
        "HDF5_USE_FILE_LOCKING": "FALSE",
        "MPLBACKEND": "agg",
        "PYTHONIOENCODING": "utf-8",
    }
    if "CONDA" in methods or not PACKAGE.parent.name.endswith("-packages"):
        folders = str(PACKAGE.parent), os.environ.get("PYTHONPATH")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    if serve and not methods & {"CONDA", "APPTAINER"} and (address := server.start(environment)):
        command += ["-IS", str(PACKAGE / "jobs" / "client.py"), address]
    exports = shlex.join(f"{name}={value}" for name, value in environment.items())
    prefix = (
        f"set -euo pipefail; export {exports}; "
        f'run_script() {{ {shlex.join(command)} {shlex.quote(str(SCRIPTS))}/"$1".py "${{@:2}}"; }};'
    )
    return prefix.replace("{", "{{").replace("}", "}}")
