"""The real executor plugin with our watch on it, against stand-ins for SLURM's commands."""

import asyncio
import contextlib
import os
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest
import snakemake_executor_plugin_slurm as plugin

from mprasweep.errors import InputError
from mprasweep.pipeline.jobs.cluster import Cluster, Needs
from mprasweep.pipeline.runner import internals, reasons, slurm
from mprasweep.pipeline.runner.watch import Watch
from mprasweep.schema.config import Slurm
from support import project_of

OURS = {}
PURGED = "echo 'Invalid job id specified' >&2; exit 1"


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    slurm.most_minutes.cache_clear()
    slurm.has_accounts.cache_clear()

    def write(name, script):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    write("sacct", "exit 1")
    write("scontrol", "echo 'MinJobAge = 300 sec'")
    write("scancel", "echo $* > cancelled")
    return write


@pytest.fixture
def fate(stand_in, monkeypatch):
    """Of job 7, after some looks at the queue."""
    for owner, name in (
        (plugin, "validate_or_get_slurm_job_id"),
        (plugin.Executor, "check_active_jobs"),
        (plugin.Executor, "report_job_error"),
    ):
        monkeypatch.setattr(owner, name, getattr(owner, name))  # so that it is put back
    internals.watch_slurm_jobs(Watch(Cluster(Slurm())), OURS)

    def look(times=3, namespace=OURS, **resources):
        executor = MagicMock(
            run_uuid="run",
            status_rate_limiter=contextlib.nullcontext(),
            next_seconds_between_status_checks=10,
            _status_query_calls=0,
            _status_query_total_seconds=0,
            _status_query_min_seconds=None,
            _status_query_max_seconds=0,
        )
        executor.get_status_command.return_value = "squeue"
        executor.workflow.executor_settings = MagicMock(
            init_seconds_before_status_checks=10, status_attempts=1, requeue=False
        )
        rule = SimpleNamespace(module_globals=namespace)
        job = SimpleNamespace(rule=rule, name="shard", resources=resources, output=["output"])
        active = [SimpleNamespace(job=job, external_jobid="7", aux={"slurm_logfile": Path("log")})]

        async def still_active():
            return [each async for each in plugin.Executor.check_active_jobs(executor, active)]

        for _ in range(times):
            active = asyncio.run(still_active())
        seen = {
            "waits": bool(active),
            "succeeded": executor.report_job_success.called,
            "failed": executor.report_job_error.called,
        }
        (outcome,) = [name for name, happened in seen.items() if happened]
        return outcome

    return look


@pytest.mark.parametrize(
    ("queue", "accounting", "expected", "cancelled"),
    [
        ("echo '7|RUNNING|None'", "exit 1", "waits", False),
        ("echo '7|PENDING|Resources'", "true", "waits", False),
        ("echo '7|COMPLETED|None'", "exit 1", "succeeded", False),
        ("exit 1", "exit 1", "waits", False),
        ("case $* in *--all*) echo '7|PENDING|Priority';; esac", "exit 1", "waits", False),
        ("true", "exit 1", "waits", False),
        ("true", "echo '7|RUNNING'", "waits", False),
        ("true", "echo '7|FAILED'", "failed", False),
        ("exit 1", "echo '7|COMPLETED'", "succeeded", False),
        ("true", "echo '7|CANCELLED by 1000'", "failed", False),
        ("true", "echo '7|PREEMPTED'", "failed", False),
        ("exit 1", "echo '7|PREEMPTED'", "waits", False),
        ("echo '7|PREEMPTED|None'", "exit 1", "failed", True),
        ("echo '7|PENDING|PartitionTimeLimit'", "exit 1", "failed", True),
        ("echo '7|PENDING|QOSMaxMemoryPerJob'", "exit 1", "failed", True),
        ("echo '7|PENDING|QOSMaxMemoryPerUser'", "exit 1", "waits", False),
    ],
)
def test_a_job_ends_only_on_evidence(stand_in, fate, queue, accounting, expected, cancelled):
    stand_in("squeue", queue)
    stand_in("sacct", accounting)
    assert fate() == expected
    assert Path("cancelled").exists() == cancelled


def test_a_job_that_left_the_queue_is_judged_by_its_output(stand_in, fate):
    stand_in("squeue", "true")
    stand_in("scontrol", PURGED)
    Path("output").touch()
    os.utime("output", (0, 0))  # an earlier run's
    assert fate() == "failed"
    Path("output").touch()
    assert fate() == "succeeded"


def test_a_job_that_was_listed_and_no_longer_is_has_ended(stand_in, fate):
    stand_in("squeue", "[ -e looked ] || echo '7|RUNNING|None'; touch looked")
    assert fate() == "failed"


def test_a_job_that_cannot_be_seen_is_named_once(stand_in, fate, capsys):
    stand_in("squeue", "true")
    assert fate(times=5) == "waits"
    assert capsys.readouterr().err.count("SLURM does not show job 7") == 1


@pytest.mark.parametrize("told_by", ["clusters", "slurm_cluster", "SBATCH_CLUSTERS", "sbatch"])
def test_the_cluster_that_has_the_job_is_asked(stand_in, fate, monkeypatch, told_by):
    stand_in("squeue", "case $1 in --clusters=other) echo 'CLUSTER: other\n7|RUNNING|None';; esac")
    stand_in("scontrol", PURGED)
    monkeypatch.setenv(told_by, "other")
    if told_by == "sbatch":
        plugin.validate_or_get_slurm_job_id("7", "7;other\n")
    assert fate(**{told_by: "other"}) == "waits"


@pytest.mark.parametrize("variable", ["SQUEUE_PARTITION", "SQUEUE_ACCOUNT", "SQUEUE_USERS"])
def test_filters_in_the_environment_hide_no_job(stand_in, fate, monkeypatch, variable):
    stand_in("squeue", f"[ -n \"${variable}\" ] || echo '7|RUNNING|None'")
    stand_in("scontrol", PURGED)
    monkeypatch.setenv(variable, "another")
    assert fate() == "waits"


@pytest.mark.parametrize("why", ["a host's job", "scancel fails", "several partitions"])
def test_a_job_that_may_still_be_queued_is_left_there(stand_in, fate, why):
    stand_in("squeue", "echo '7|PENDING|PartitionTimeLimit'")
    if why == "scancel fails":
        stand_in("scancel", "exit 1")
    given = {"a host's job": {"namespace": {}}, "several partitions": {"slurm_partition": "a,b"}}
    assert fate(**given.get(why, {})) == "waits"
    assert not Path("cancelled").exists()


@pytest.mark.parametrize(("storage", "expected"), [("none", "waits"), ("slurmdbd", "failed")])
def test_an_invalid_account_counts_only_where_there_are_accounts(stand_in, fate, storage, expected):
    stand_in("squeue", "echo '7|PENDING|InvalidAccount'")
    stand_in("scontrol", f"echo 'AccountingStorageType = accounting_storage/{storage}'")
    assert fate() == expected


def test_a_wait_that_needs_a_person_is_explained_once(stand_in, fate, capsys):
    stand_in("squeue", "echo '7|PENDING|JobHeldUser'")
    assert fate() == "waits"
    assert capsys.readouterr().err.count("(JobHeldUser): it is held; release it") == 1


KINDS = {
    "runtime": "PartitionTimeLimit QOSMaxWallDurationPerJobLimit AssocMaxWallDurationPerJobLimit"
    " QOSMaxCpuMinutesPerJobLimit AssocMaxMemMinutesPerJob QOSMaxBillingMinutesPerJob",
    "mem_mb": "QOSMaxMemoryPerJob QOSMaxMemoryPerNode AssocMaxMemPerJob AssocMaxMemPerNode"
    " MaxMemPerLimit PartitionConfig BadConstraints",
    "never": "QOSMaxCpuPerJobLimit AssocMaxCpuPerNode QOSMaxBillingPerJob QOSMinCpuNotSatisfied"
    " QOSMinGRES InvalidAccount InvalidQOS AccountNotAllowed QOSNotAllowed ReservationDeleted"
    " DependencyNeverSatisfied",
    "told": "JobHeldAdmin PartitionDown PartitionNodeLimit AssocGrpCPUMinutesLimit QOSGrpWallLimit"
    " QOSMaxMemoryPerUser QOSMaxNodePerUserLimit MaxCpuPerAccount AssocGrpMemLimit NewInSlurm30",
    "ordinary": "None Priority Resources BeginTime QOSMaxJobsPerUserLimit AssocMaxJobsLimit"
    " QOSMaxSubmitJobPerUserLimit AssocGrpJobsLimit QOSGrpCPURunMinutesLimit MaxJobsPerAccount",
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_reason_code_is_of_its_kind(kind):
    def kind_of(code):
        if found := reasons.permanent(code):
            return found[0].resource or "never"
        return "told" if reasons.stalled(code) else "ordinary"

    assert {code: kind_of(code) for code in KINDS[kind].split()} == dict.fromkeys(
        KINDS[kind].split(), kind
    )


@pytest.mark.parametrize(
    ("partition", "most"), [(None, 30), ("long", 2 * 1440 + 60), ("long,short", 30), ("open", None)]
)
def test_the_time_limit_of_a_partition(stand_in, partition, most):
    stand_in("sinfo", "printf 'short*|30:00\\nlong|2-01:00:00\\nopen|infinite\\n'")
    assert slurm.most_minutes(partition) == most


def test_a_retry_asks_for_twice_as_much_but_never_for_what_was_refused():
    cluster, needs = Cluster(Slurm()), Needs(seconds=290, megabytes=350)
    assert [cluster.minutes("shard", needs, attempt) for attempt in (1, 2)] == [23, 46]
    assert [cluster.megabytes("shard", needs, attempt) for attempt in (1, 2)] == [600, 1200]

    assert cluster.lower("shard", "mem_mb", 1200)
    assert cluster.megabytes("shard", needs, 3) == 600
    assert not cluster.lower("shard", "mem_mb", 600)
    for refused, following in ((23, 11), (11, 5)):
        assert cluster.lower("shard", "runtime", refused)
        assert cluster.minutes("shard", needs, 3) == following
    assert not cluster.lower("shard", "runtime", 5)
    assert cluster.minutes("cube", needs, 1) == 23


def test_names_that_clusters_use(tmp_path):
    for name in ("abc@cpu", "1234", "0123", "1.10", "1e3", "1_000", "short,long"):
        project = project_of(tmp_path, f"slurm:\n  account: {name}\n  partition: {name}")
        assert Cluster(project.config.slurm).placement == {
            "slurm_account": name,
            "slurm_partition": name,
        }
    with pytest.raises(InputError, match="no SLURM name"):
        project_of(tmp_path, "slurm: {account: 'a; b'}")


@pytest.mark.usefixtures("fate")
def test_a_status_check_before_the_executor_is_set_up():
    """Snakemake starts its checks in a thread before the plugin has set `run_uuid`."""
    executor = MagicMock()
    del executor.run_uuid

    async def still_active():
        return [each async for each in plugin.Executor.check_active_jobs(executor, [])]

    assert asyncio.run(still_active()) == []
