"""What the rules of a study ask for. They run in its `--out` folder."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from functools import cached_property
from pathlib import Path

from mprasweep import outputs
from mprasweep.digests import digest
from mprasweep.lab.study.plan import PromoterPlan, StudyPlan
from mprasweep.pipeline.jobs import obsolete
from mprasweep.pipeline.jobs.cluster import Needs
from mprasweep.pipeline.jobs.plans import Draft
from mprasweep.pipeline.jobs.source import source_digest

# Of tables' text, and for the libraries that a job imports; both are on the safe side.
_BYTES_PER_SECOND, _START_MB = 5e6, 600


class StudyJobs:
    def __init__(self, plan: StudyPlan, on_cluster: Callable[[], bool]) -> None:
        self._plan, self._on_cluster = plan, on_cluster

    @cached_property
    def batches(self) -> dict[str, list[PromoterPlan]]:
        return self._plan.batches(self._on_cluster())

    @property
    def optional_outputs(self) -> list[str]:
        """Those that depend on the sample sheet and the options."""
        return [*self._plan.optional_outputs, *_pictures(self._plan)]

    def draft(self) -> Draft:
        content = asdict(self._plan)
        gone: set[str] = set()
        with suppress(OSError, ValueError, KeyError, TypeError):
            earlier = StudyPlan.read(outputs.STUDY_PLAN)
            gone = set(_pictures(earlier)) - set(_pictures(self._plan))
        stamp = digest(content, source_digest("gather_study"))
        return Draft(stamp, lambda: content, displaced=obsolete.withdrawn(Path(), sorted(gone)))

    def files(self, batch: str) -> list[Path]:
        """The tables of a batch, and the files that all of its promoters need."""
        settings = self._plan.settings
        samples = (sample for each in self._plan.batch(batch) for sample in each.samples)
        tables = [path for sample in samples for path in sample.paths]
        shared = [*settings.reading.files.values(), *filter(None, [settings.motifs])]
        return [Path(path) for path in (*tables, *shared)]

    def needs(self, batch: str) -> Needs:
        """A job holds one promoter's tables at a time, in less room than their text takes."""
        sizes = [each.size for each in self._plan.batch(batch)]
        return Needs(sum(sizes) / _BYTES_PER_SECOND, _START_MB + max(sizes) / 1e6)


def _pictures(plan: StudyPlan) -> list[str]:
    return [path for own in plan.pictures for path in own]
