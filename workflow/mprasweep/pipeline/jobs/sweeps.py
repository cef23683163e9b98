"""What the rules of a sweep ask for: its plan, its shards, and what they need of a cluster."""

import json
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from mprasweep.digests import digest
from mprasweep.outputs import CUBE, SHARDS, SWEEP_PLAN
from mprasweep.pipeline.jobs import obsolete
from mprasweep.pipeline.jobs.cluster import Needs
from mprasweep.pipeline.jobs.plans import Displaced, Draft
from mprasweep.pipeline.jobs.project import CALLER, Project
from mprasweep.pipeline.jobs.source import source_digest
from mprasweep.sweep.cube import shard
from mprasweep.sweep.cube.earlier import attributes_of
from mprasweep.sweep.grid import partition

# Slow on purpose, as it sets a time limit: a cluster's shared disk, or compression.
_CUBE_BYTES_PER_SECOND = 2e7


class SweepJobs:
    """`folder` holds the results, and the paths of shards start from there. `origin` names the
    config's files, so that a cube knows whose it is.
    """

    def __init__(
        self, project: Project, folder: Path, origin: str, on_cluster: Callable[[], bool]
    ) -> None:
        self._project, self._folder, self._origin = project, folder, origin
        self._on_cluster = on_cluster
        self._shards: dict[str, list[range]] = {}

    def draft(self, name: str) -> Draft:
        plan, stamp = self._project.planned(name).plan, self._stamp(name)
        provenance = plan.provenance | {"digest": stamp, "config_files": self._origin}
        cube = self._folder / CUBE.format(sweep=name)
        attributes = attributes_of(cube)
        overdue = cube.exists() and attributes.get("digest") != stamp
        displaced = self._of_another_config(name, attributes) if overdue else []
        if not self._project.has_indices(name):
            indices = [path.format(sweep=name) for path in obsolete.INDICES]
            displaced += obsolete.withdrawn(self._folder, indices)
        content = replace(plan, provenance=provenance).as_data
        return Draft(stamp, content, self._project.files_of(name), overdue, displaced)

    def code(self, name: str) -> list[Path]:
        """The users' files that its shards run."""
        metrics = self._project.planned(name).plan.code.values()
        return [file for metric in metrics for file in metric.files]

    def shard_files(self, name: str) -> list[str]:
        return _files(self._shard_folder(name), self._cut(name))

    def shard_needs(self, name: str, datasets: str) -> Needs:
        planned = self._project.planned(name)
        seconds = partition.seconds(planned, shard.datasets_of(Path(datasets)))
        return Needs(seconds, planned.memory_mb)

    def cube_needs(self, name: str) -> Needs:
        """To write the cube, and to simulate one damaged shard again."""
        planned = self._project.planned(name)
        writing = planned.plan.grid.datasets * planned.plan.dataset_bytes / _CUBE_BYTES_PER_SECOND
        return Needs(writing + planned.seconds.sum() / len(self._cut(name)), planned.memory_mb)

    def _shard_folder(self, name: str) -> str:
        """Any change that could alter a value gives a new one."""
        return SHARDS.format(sweep=name, digest=self._project.planned(name).plan.digest)

    def _cut(self, name: str) -> list[range]:
        if name not in self._shards:
            done = shard.found_in(self._folder / self._shard_folder(name))
            planned = self._project.planned(name)
            self._shards[name] = partition.partition(planned, self._on_cluster(), done)
        return self._shards[name]

    def _stamp(self, name: str) -> str:
        """Of the cube's values, and of what it holds beside them."""
        plan = self._project.planned(name).plan
        labels = [
            (axis.name, axis.label, axis.paths, [*axis.coordinates], [*axis.varied.items()])
            for axis in plan.grid.dimensions
        ]
        return digest(
            plan.digest,
            source_digest("gather_cube", CALLER),
            plan.grid.sweep.get("label"),
            labels,
            self._project.config.data,
            plan.inputs.as_data(),
            {metric: code.as_data() for metric, code in plan.code.items()},
        )

    def _of_another_config(self, name: str, attributes: dict[str, Any]) -> list[Displaced]:
        """A cube about to be replaced is kept, unless its own config was edited."""
        if "config" not in attributes or attributes.get("config_files") == self._origin:
            return []
        cube = self._folder / CUBE.format(sweep=name)
        kept = obsolete.kept_cube(self._folder, name, attributes)
        message = f"The cube of {name} came from another config or release"
        return [Displaced(str(cube), kept, True, message)]


class SubmittedSweepJobs:
    """The same for the Snakemake process inside a cluster's job, which has only the plans."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def code(self, name: str) -> list[Path]:
        return []

    def shard_files(self, name: str) -> list[str]:
        plan = json.loads((self._folder / SWEEP_PLAN.format(sweep=name)).read_bytes())
        shards = SHARDS.format(sweep=name, digest=plan["digest"])
        return _files(shards, shard.found_in(self._folder / shards))


def _files(folder: str, shards: list[range]) -> list[str]:
    return [f"{folder}/{shard.file_name(each)}" for each in shards]
