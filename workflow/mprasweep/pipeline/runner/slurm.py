"""Asking SLURM about jobs and partitions, as squeue(1), sacct(1), scontrol(1) and sinfo(1) say.

`clusters` is a value for their option `--clusters`, or empty for the cluster that we are on.
"""

import os
import re
import subprocess
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

# Each command takes default options from such variables, and most of those options are filters.
_DEFAULT_OPTIONS = "SQUEUE_", "SACCT_", "SCANCEL_", "SCONTROL_", "SINFO_"
_EVERY = "--noheader", "--all"  # or hidden partitions, and their jobs, are left out


class Queued(NamedTuple):
    state: str
    reason: str


def queue(name: str, clusters: str) -> dict[str, Queued] | None:
    """The jobs of this name that the controller knows, by id; None if it did not answer."""
    # In a federation, a job may move to any of its members.
    scope = [] if clusters else ["--federation"]
    fields = "--states=all", "--format=%i|%T|%r", "--name", name
    answer = _ask("squeue", clusters, *_EVERY, *scope, *fields)
    if answer.returncode:
        return None
    return {row[0]: Queued(row[1], row[-1]) for row in _rows(answer.stdout)}


def accounted(name: str, jobs: Collection[str], clusters: str) -> dict[str, str]:
    """The states of those of the jobs that the accounting database has, if there is one."""
    fields = "--noheader", "--parsable2", "--allocations", "--format=JobIdRaw,State"
    answer = _ask("sacct", clusters, *fields, "--name", name, f"--jobs={','.join(jobs)}")
    # It writes "CANCELLED by 1000".
    return {row[0]: row[1].partition(" ")[0] for row in _rows(answer.stdout)}


def is_purged(job: str, clusters: str) -> bool:
    """Whether the controller says that it has no such job. It drops only those that have ended."""
    answers = (_ask("scontrol", each, "show", "job", job) for each in clusters.split(","))
    return all("Invalid job id" in each.stdout + each.stderr for each in answers)


def cancel(job: str, name: str, clusters: str) -> bool:
    """Whether it worked. The name keeps it from a job with the same id on another cluster."""
    return _ask("scancel", clusters, job, f"--name={name}").returncode == 0


@cache
def has_accounts(clusters: str) -> bool:
    settings = _ask("scontrol", clusters, "show", "config").stdout
    return not re.search(r"AccountingStorageType *= *(accounting_storage/none|\(null\))", settings)


@cache
def most_minutes(partitions: str | None, clusters: str = "") -> int | None:
    """The shortest time limit of these partitions, or the default one's; None if there is none."""
    limits = []
    for name, limit, *_ in _rows(_ask("sinfo", clusters, *_EVERY, "--format=%P|%l").stdout):
        chosen = name.rstrip("*") in partitions.split(",") if partitions else name.endswith("*")
        match = re.fullmatch(r"(?:(\d+)-)?(?:(\d+):)?(\d+):\d+", limit)
        if chosen and match:
            days, hours, minutes = (int(part or 0) for part in match.groups())
            limits.append(max(1, 1440 * days + 60 * hours + minutes))
    return min(limits, default=None)


def _rows(text: str) -> Iterator[list[str]]:
    """Other lines are titles, such as `CLUSTER: name`."""
    return (line.strip().split("|") for line in text.splitlines() if "|" in line)


def _ask(program: str, clusters: str, *words: str) -> subprocess.CompletedProcess[str]:
    command = [program, f"--clusters={clusters}", *words] if clusters else [program, *words]
    plain = {key: each for key, each in os.environ.items() if not key.startswith(_DEFAULT_OPTIONS)}
    try:
        return subprocess.run(command, capture_output=True, text=True, timeout=60, env=plain)
    except (OSError, subprocess.SubprocessError):
        return subprocess.CompletedProcess(command, 1, "", "")
