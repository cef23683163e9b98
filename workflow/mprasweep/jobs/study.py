"""What the rules of a study ask for."""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path

from mprasweep.grid.planner import digest
from mprasweep.jobs.resources import megabytes, minutes
from mprasweep.jobs.source import source_digest
from mprasweep.study.plan import Promoter, StudyPlan

_BYTES_PER_SECOND, _START_MB = 5e6, 600


class StudyJobs:
    def __init__(self, path: str, on_cluster: Callable[[], bool]) -> None:
        self.path, self._plan, self._on_cluster = path, StudyPlan.read(path), on_cluster

    @cached_property
    def batches(self) -> dict[str, list[Promoter]]:
        return self._plan.batches(self._on_cluster())

    @property
    def digest(self) -> str:
        return digest(Path(self.path).name, source_digest("gather_study"))

    def memory_mb(self, batch: str, attempt: int) -> int:
        """A job holds one promoter's tables at a time, in less room than their text takes."""
        return megabytes(
            _START_MB + max(each.size for each in self._plan.batch(batch)) / 1e6, attempt
        )

    def minutes(self, batch: str, attempt: int, most: int | None) -> int:
        size = sum(each.size for each in self._plan.batch(batch))
        return minutes(size / _BYTES_PER_SECOND, attempt, most)
