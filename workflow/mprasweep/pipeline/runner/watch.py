"""Following our jobs in SLURM's queue, where its executor plugin (2.8) would wait for ever.

A job is reported as ended only on evidence, as Snakemake submits a failed one again.
"""

import os
import time
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mprasweep.errors import warn
from mprasweep.pipeline.jobs.cluster import Cluster
from mprasweep.pipeline.runner import reasons, slurm

_ENDED = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "BOOT_FAIL", "DEADLINE"}
# SLURM may put such a job back in the queue.
_INTERRUPTED = {"PREEMPTED", "NODE_FAIL"}
_WAITING = {"PENDING", "REQUEUE_HOLD", "RESV_DEL_HOLD", "SPECIAL_EXIT"}
# A busy controller misses a query now and then, so a job is called lost only after so many.
_MISSED_QUERIES = 3
_UNITS = {"runtime": "min", "mem_mb": "MB"}


class Submitted(NamedTuple):
    """`id` is SLURM's; it is empty if `sbatch` refused the job."""

    id: str
    rule: str
    resources: Mapping[str, Any]
    outputs: Sequence[str]


class Verdict(NamedTuple):
    """On a job that SLURM will never start: why, and whether a smaller request could start."""

    message: str
    retry: bool


def clusters_of(resources: Mapping[str, Any]) -> str:
    """Where `sbatch` is told to send a job."""
    named = (resources.get(key) for key in ("cluster", "clusters", "slurm_cluster"))
    return str(next(filter(None, named), os.environ.get("SBATCH_CLUSTERS", "")))


class Watch:
    def __init__(self, cluster: Cluster) -> None:
        self._cluster, self._started = cluster, time.time()
        self._destinations: dict[str, str] = {}
        self._seen: set[str] = set()
        self._missed: Counter[str] = Counter()
        self._cancelled_for: dict[str, str] = {}
        self._warned: set[str] = set()

    def submitted(self, job: str, printed: str) -> None:
        """`sbatch --parsable` prints `id;cluster` if it sent the job to another cluster."""
        destination = printed.partition(f"{job};")[2].split()
        if destination:
            self._destinations[job] = destination[0]

    def states(self, jobs: Sequence[Submitted], name: str) -> dict[str, str]:
        """By id, as the plugin names them. A job whose state is not known is left out."""
        by_place = defaultdict(list)
        for job in jobs:
            by_place[self._destinations.get(job.id) or clusters_of(job.resources)].append(job)
        found: dict[str, str | None] = {}
        for clusters, own in by_place.items():
            queue = slurm.queue(name, clusters)
            unlisted = [job.id for job in own if job.id not in (queue or ())]
            accounted = slurm.accounted(name, unlisted, clusters) if unlisted else {}
            for job in own:
                if queue and job.id in queue:
                    found[job.id] = self._listed(job, queue[job.id], name, clusters)
                else:
                    state = accounted.get(job.id)
                    found[job.id] = self._unlisted(job, state, queue is not None, clusters)
            if queue and all(found[job.id] != "RUNNING" for job in own):
                self._explain_waits(
                    {job: each for job, each in queue.items() if found.get(job) in _WAITING}
                )
        return {job: state for job, state in found.items() if state}

    def verdict(self, job: Submitted, error: str) -> Verdict | None:
        """On a job that failed with this `error`; None unless its request is why."""
        cause = self._cancelled_for.get(job.id, "") if job.id else error.split("sbatch call:")[0]
        if not (found := reasons.permanent(cause)):
            return None
        obstacle, code = found
        message = f"SLURM will never start it ({code}): {obstacle.meaning}"
        amount = job.resources.get(obstacle.resource)
        if amount and self._cluster.lower(job.rule, obstacle.resource, amount):
            return Verdict(f"{message}. If a try is left, it asks for less.", True)
        asked = f" It asked for {amount} {_UNITS[obstacle.resource]}." if amount else ""
        return Verdict(f"{message}.{asked} To mend that, {obstacle.mend}.", False)

    def _listed(self, job: Submitted, queued: slurm.Queued, name: str, clusters: str) -> str:
        self._seen.add(job.id)
        self._missed.pop(job.id, None)
        state, reason = queued
        if state == "PREEMPTED":
            slurm.cancel(job.id, name, clusters)
            return "FAILED"
        if state not in _WAITING:
            return state
        if self._never_starts(job, reason, clusters) and slurm.cancel(job.id, name, clusters):
            self._cancelled_for[job.id] = reason
            return "CANCELLED"
        return state

    def _explain_waits(self, waiting: dict[str, slurm.Queued]) -> None:
        """For when none of the run's jobs is running."""
        for job, (_, reason) in waiting.items():
            if obstacle := reasons.stalled(reason):
                text = f"SLURM's job {job} waits ({reason}): {obstacle.meaning}; {obstacle.mend}"
                self._warn(reason, text)

    def _never_starts(self, job: Submitted, reason: str, clusters: str) -> bool:
        if not reasons.permanent(reason):
            return False
        # Of several partitions, the reason may hold for only one.
        if "," in str(job.resources.get("slurm_partition", "")):
            return False
        # A cluster with no accounting can show this reason for a job that it will start.
        return reason != "InvalidAccount" or slurm.has_accounts(clusters)

    def _unlisted(
        self, job: Submitted, accounted: str | None, answered: bool, clusters: str
    ) -> str | None:
        """`accounted` is its state in the database. The queue lacks it, or has not `answered`."""
        if accounted in _ENDED:
            return accounted
        if accounted in _INTERRUPTED and answered:
            return "FAILED"
        if all(map(self._is_new, job.outputs)):
            return "COMPLETED"
        if answered and (job.id in self._seen or slurm.is_purged(job.id, clusters)):
            # It has ended. A network disk gets until the next query to show its output.
            self._missed[job.id] += 1
            return "FAILED" if self._missed[job.id] > 1 else None
        self._missed[job.id] += 1
        if self._missed[job.id] >= _MISSED_QUERIES and not accounted:
            self._warn(
                "lost",
                f"SLURM does not show job {job.id}, nor say that it has ended, so it is waited on"
                " and not submitted again. If you know that it has ended, stop the run with Ctrl-C"
                " and start it again",
            )
        return None

    def _is_new(self, output: str) -> bool:
        """An output appears whole. That of an earlier run stays until its job starts."""
        return Path(output).exists() and Path(output).stat().st_mtime > self._started

    def _warn(self, topic: str, text: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(text)
