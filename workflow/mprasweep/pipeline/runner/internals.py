"""All that we use of Snakemake and its SLURM plugin beyond what they document.

Each use says what happens on a version that lacks it.
"""

import contextlib
import io
import os
import sys
import threading
from collections.abc import AsyncIterator, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from mprasweep.errors import InputError, warn
from mprasweep.home import SNAKEFILE
from mprasweep.pipeline.runner import locks, slurm
from mprasweep.pipeline.runner.watch import Submitted, Watch, clusters_of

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
    """The `workflow` of a Snakefile.

    It `is_main` unless it runs one job for another Snakemake process, as on a cluster. It
    `is_hosted` if another workflow uses our rules.
    """

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        with _needing("read the run's settings"):
            self.is_main: bool = workflow.is_main_process
            self.is_hosted = Path(workflow.main_snakefile).resolve() != SNAKEFILE.resolve()
            self.config_files = [Path(file) for file in workflow.configfiles]
            self.command_line_config: dict[str, Any] = dict(workflow.config_settings.config)
            self.deployment = {each.name for each in workflow.deployment_settings.deployment_method}

    def submits_jobs(self) -> bool:
        """Ask late: Snakemake picks its executor after reading the Snakefile."""
        with _needing("tell a cluster from this machine"):
            return bool(self._workflow.executor_plugin and self._workflow.non_local_exec)

    def would_submit_jobs(self) -> bool:
        """A dry run is given another executor than was asked for, so the command line is read."""
        with _needing("tell a cluster from this machine"):
            if self._workflow.executor_plugin and not self._workflow.dryrun:
                return self.submits_jobs()
            started_in = self._workflow.rundir
        if "snakemake" not in sys.argv[0]:
            return False
        with (
            contextlib.suppress(Exception, SystemExit),
            contextlib.chdir(started_in),
            contextlib.redirect_stderr(io.StringIO()),
        ):
            return names_a_cluster(command_line().parse_args(sys.argv[1:])[1])
        return False

    def force(self, output: Path) -> None:
        """As --forcerun, but it makes no target of it. For use while jobs are being listed."""
        with _needing("rebuild what is out of date"):
            self._workflow.dag.forcefiles.add(str(output))

    def time_limit(self, rule: str) -> int | None:
        """In minutes, of the partition that a rule's jobs go to, if that can be known."""
        with contextlib.suppress(*_LACKING):
            resources = self._workflow.get_rule(rule).resources
            given = {name: str(each.raw).strip("'\"") for name, each in resources.items()}
            # With a file of partitions, the plugin picks one that allows the time.
            listed = self._workflow.executor_settings.partition_config
            chooses = listed or os.environ.get("SNAKEMAKE_SLURM_PARTITIONS")
            if "slurm_partition" in given or not chooses:
                return slurm.most_minutes(given.get("slurm_partition"), clusters_of(given))
        return None


def command_line() -> Any:
    """The module with the three steps of Snakemake's `main`."""
    with _needing("start a run"):
        from snakemake import cli

        _ = cli.get_argument_parser, cli.parse_args, cli.args_to_api
    return cli


def names_a_cluster(settings: Any) -> bool:
    """`settings` are those that `parse_args` gives."""
    return settings.executor not in (None, "local", "dryrun", "touch")


def add_logger(name: str) -> bool:
    """Registers our console as a logger plugin. If that fails, Snakemake's own output is shown."""
    with contextlib.suppress(*_LACKING):
        from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

        from mprasweep.pipeline.runner import console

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


def watch_slurm_jobs(watch: Watch, namespace: dict[str, Any]) -> None:
    """Has `watch` follow the jobs of the rules in a Snakefile's `namespace`, and no others.

    The plugin has no hook for that, so its reading of `sbatch`, its query and its report of a
    failure are wrapped.
    """
    try:
        import snakemake_executor_plugin_slurm as plugin

        read_id, check = plugin.validate_or_get_slurm_job_id, plugin.Executor.check_active_jobs
        report, _ = plugin.Executor.report_job_error, plugin.query_job_status
    except _LACKING:
        warn("with this version of the SLURM plugin, a job that vanishes may be waited on for ever")
        return

    def ours(info: Any) -> Submitted | None:
        rule = getattr(info.job, "rule", None)  # a group of jobs has none
        if getattr(rule, "module_globals", None) is not namespace:
            return None
        job = info.job
        return Submitted(info.external_jobid or "", job.name, dict(job.resources), job.output)

    def read_id_and_cluster(guess: str, printed: str) -> str:
        job: str = read_id(guess, printed)
        watch.submitted(job, printed)
        return job

    async def check_with_watch(executor: Any, active: list[Any]) -> AsyncIterator[Any]:
        jobs, query = list(filter(None, map(ours, active))), plugin.query_job_status

        async def query_with_watch(command: str, logger: Any) -> tuple[dict[str, str], float]:
            if len(jobs) == len(active):
                return own_states, 0.0
            reported, seconds = await query(command, logger)
            watched = {job.id for job in jobs}
            others = {job: state for job, state in (reported or {}).items() if job not in watched}
            return others | own_states, seconds or 0.0

        # The first check, of no jobs, can come before the executor has its `run_uuid`.
        own_states = watch.states(jobs, executor.run_uuid) if jobs else {}
        plugin.query_job_status = query_with_watch if jobs else query
        try:
            async for info in check(executor, active):
                yield info
        finally:
            plugin.query_job_status = query

    def report_with_verdict(executor: Any, info: Any, msg: str | None = None, **more: Any) -> None:
        job = ours(info)
        verdict = job and watch.verdict(job, msg or "")
        if verdict:
            msg = f"{verdict.message}\n"
            for log in info.job.log:  # it never ran, so this is an earlier job's
                Path(log).unlink(missing_ok=True)
            if not verdict.retry:
                info.job.attempt = info.job.restart_times + 1
        report(executor, info, msg=msg, **more)

    plugin.validate_or_get_slurm_job_id = read_id_and_cluster
    plugin.Executor.check_active_jobs = check_with_watch
    plugin.Executor.report_job_error = report_with_verdict
