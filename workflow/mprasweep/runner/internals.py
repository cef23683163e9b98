"""All that we use of Snakemake and its SLURM plugin beyond what they document.

Each use says what happens on a version that lacks it.
"""

import contextlib
import os
import threading
from collections.abc import AsyncIterator, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError, warn
from mprasweep.runner import locks, slurm

_LACKING = AttributeError, ImportError


@contextlib.contextmanager
def _needing(purpose: str) -> Iterator[None]:
    try:
        yield
    except _LACKING as error:
        raise InputError(
            f"with this version of Snakemake, mprasweep cannot {purpose} ({error}). Install the"
            " one that its envs/requirements.txt names"
        ) from None


class Workflow:
    """The `workflow` of a Snakefile. It `is_main` unless it runs one job of a cluster."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        with _needing("read the run's settings"):
            self.is_main: bool = workflow.is_main_process
            self.files = list(workflow.overwrite_configfiles or ())
            self.config = workflow.config_settings.config
            self.deployment = {each.name for each in workflow.deployment_settings.deployment_method}

    def on_cluster(self) -> bool:
        """Ask late: Snakemake picks its executor after reading the Snakefile."""
        with _needing("tell a cluster from this machine"):
            return bool(self._workflow.non_local_exec)

    def force(self, outputs: Iterable[str]) -> None:
        """As --forcerun, but it makes no target of them. For use while jobs are being listed."""
        with _needing("rebuild what is out of date"):
            self._workflow.dag.forcefiles.update(outputs)

    def most_minutes(self, rule: str) -> int | None:
        """The time limit of the partition that a rule's jobs go to, if that can be known."""
        with contextlib.suppress(*_LACKING):
            if "slurm_partition" in (resources := self._workflow.get_rule(rule).resources):
                return slurm.most_minutes(str(resources["slurm_partition"].raw).strip("'\""))
            # With a file of partitions, the plugin picks one that allows the time.
            listed = self._workflow.executor_settings.partition_config
            if not (listed or os.environ.get("SNAKEMAKE_SLURM_PARTITIONS")):
                return slurm.most_minutes(None)
        return None


def command_line() -> Any:
    """The module with the three steps of Snakemake's `main`."""
    with _needing("start a run"):
        from snakemake import cli

        _ = cli.get_argument_parser, cli.parse_args, cli.args_to_api
    return cli


def add_logger(name: str) -> bool:
    """Registers our console as a logger plugin. If that fails, Snakemake's own output is shown."""
    with contextlib.suppress(*_LACKING):
        from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

        from mprasweep.runner import console

        LoggerPluginRegistry().register_plugin(name, console)
        return True
    return False


@contextlib.contextmanager
def leaving_no_timers() -> Iterator[None]:
    """Cancels the timers that a run leaves behind, if it leaves any.

    Snakemake sets one after each job that it starts, and Python would wait a second for the last.
    """
    before = set(threading.enumerate())
    try:
        yield
    finally:
        for thread in set(threading.enumerate()) - before:
            if isinstance(thread, threading.Timer):
                thread.cancel()


@cache
def mark_locks() -> None:
    """Has our locks say whose they are, and the end of a run remove no others.

    Snakemake would remove every lock in the folder. Without this, a killed run needs --unlock.
    """
    with contextlib.suppress(*_LACKING):
        from snakemake.persistence.file import FilePersistence as Records

        write, delete_all = Records._write_locks, Records._delete_locks

        def write_marked(records: Any, kind: str, paths: Iterable[str]) -> None:
            write(records, kind, [locks.mark(kind), *paths])

        Records._write_locks, Records.cleanup_locks = write_marked, delete_all
        Records._delete_locks = lambda records: locks.release(Path(records.path))


@cache
def mend_slurm_plugin() -> None:
    """Wraps its status query, for which it has no hook."""
    try:
        import snakemake_executor_plugin_slurm as plugin

        check, query = plugin.Executor.check_active_jobs, plugin.query_job_status
    except _LACKING:
        warn("with this version of the SLURM plugin, a job that vanishes may be waited on for ever")
        return

    async def checked(executor: Any, jobs: list[Any]) -> AsyncIterator[Any]:
        async def mended(command: str, logger: Any) -> tuple[dict[str, str], float]:
            reported, seconds = await query(command, logger)
            active = [job.external_jobid for job in jobs]
            return slurm.statuses(reported, active, executor.run_uuid), seconds or 0.0

        plugin.query_job_status = mended
        async for job in check(executor, jobs):
            yield job

    plugin.Executor.check_active_jobs = checked
