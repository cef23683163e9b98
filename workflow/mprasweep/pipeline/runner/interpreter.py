"""The command with which a rule runs one of our scripts."""

import os
import shlex
import sys
from functools import cache

from mprasweep.home import ALONE, FORK, PACKAGE
from mprasweep.pipeline.jobs.source import SCRIPTS
from mprasweep.pipeline.runner import server

_CLIENT = PACKAGE / "pipeline" / "runner" / "client.py"
_ENVIRONMENT = {"HDF5_USE_FILE_LOCKING": "FALSE", "MPLBACKEND": "agg", "PYTHONIOENCODING": "utf-8"}


class Script:
    """As text, the start of a shell command, to which the script's arguments are added.

    As a rule's parameter it is not text, so Snakemake does not rerun jobs when we move to another
    folder; and the fork server starts only when the first job needs it.
    """

    def __init__(self, name: str, deployment: set[str], fork: bool) -> None:
        self._file = SCRIPTS / f"{name}.py"
        self._python = "python" if "CONDA" in deployment else sys.executable
        wanted = fork and os.environ.get(FORK) != "0"
        self._fork = wanted and not deployment & {"CONDA", "APPTAINER"}

    def __str__(self) -> str:
        command = [self._python, *ALONE]
        if self._fork and (address := _server_address()):
            command = [sys.executable, "-IS", str(_CLIENT), address]
        settings = [f"{name}={value}" for name, value in _ENVIRONMENT.items()]
        return shlex.join([*settings, *command, str(self._file)])


@cache
def _server_address() -> str | None:
    """One server does for every module of a workflow."""
    return server.start([sys.executable, *ALONE], _ENVIRONMENT)
