"""The Snakefile's first step: read the config, and say how scripts are run."""

import contextlib
import fcntl
import json
import os
import shlex
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from mprasweep.config.load import Configuration
from mprasweep.errors import InputError
from mprasweep.home import PACKAGE, REQUEST
from mprasweep.jobs import server
from mprasweep.jobs.project import Project
from mprasweep.jobs.source import SCRIPTS
from mprasweep.jobs.study import StudyJobs
from mprasweep.schema.overlay import merge

_OUTPUTS = (
    "results/",
    "work/",
    "study.nc",
    "sites.csv",
    "differences.csv",
    "quality.csv",
    "report.html",
)


@contextlib.contextmanager
def refusing() -> Iterator[None]:
    """Bad input ends the run with its message alone."""
    try:
        yield
    except InputError as error:
        sys.exit(f"error: {error}")


def open_project(workflow: Any) -> Project:
    """Everything that is wanted, validated. Bad input ends the run here, before any job."""
    request = json.loads(os.environ.get(REQUEST, "{}"))
    files = [*request.get("files", ()), *(workflow.overwrite_configfiles or ())]
    overrides = merge(request.get("overrides", {}), workflow.config_settings.config)
    with refusing():
        project = Project(Configuration(files, overrides), lambda: bool(workflow.non_local_exec))
    if workflow.is_main_process:
        project.warn()
        _clear_dead_locks(Path(".snakemake"))
    return project


def open_study(workflow: Any) -> StudyJobs | None:
    """The study that `mprasweep study` asked for, if that is the command."""
    if path := json.loads(os.environ.get(REQUEST, "{}")).get("study"):
        return StudyJobs(path, lambda: bool(workflow.non_local_exec))
    return None


def shell_prefix(workflow: Any, serve: bool = False) -> str:
    """Defines `run_script NAME ARGUMENTS`, so that no rule's code depends on where we live.

    With `serve`, a server is started, and the jobs of this process are forked from it. A cluster's
    jobs have a Snakemake process of their own, and never learn of it.
    """
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    command = ["python" if "CONDA" in methods else sys.executable]
    environment = {"HDF5_USE_FILE_LOCKING": "FALSE", "MPLBACKEND": "agg"}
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


def _clear_dead_locks(folder: Path) -> None:
    """Remove the locks that a killed run left, so that the next one needs no --unlock.

    Every live run shares a lock that the kernel frees when it dies. Where a file system has no
    such locks, Snakemake's own stay as they are.
    """
    with contextlib.suppress(OSError):
        folder.mkdir(exist_ok=True)
        held = os.open(folder / "mprasweep.lock", os.O_CREAT | os.O_RDWR, 0o666)
        with contextlib.suppress(BlockingIOError):
            fcntl.flock(held, fcntl.LOCK_EX | fcntl.LOCK_NB)
            locks = (folder / "locks").glob("*.output.lock")
            files = (line for lock in locks for line in lock.read_text().splitlines())
            if all(file.startswith(_OUTPUTS) for file in files):
                shutil.rmtree(folder / "locks", ignore_errors=True)
        fcntl.flock(held, fcntl.LOCK_SH)
