"""Calling sites in simulated datasets, and scoring the calls against the true sites."""

import itertools
from collections.abc import Collection, Iterator

import numpy as np

from mprasweep.analysis.calling import sites
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.near_copies import merge_near_copies
from mprasweep.analysis.calling.readings import Readings, places_among
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.significance import MIN_Z
from mprasweep.analysis.calling.sites import Call
from mprasweep.analysis.measurements import BINS, COUNTS
from mprasweep.arrays import Bools
from mprasweep.simulation.model import Model
from mprasweep.simulation.readout.counts import Counts
from mprasweep.simulation.replicate import Replicate


class Scorer:
    """For the datasets of one replicate that record the same sequences as the model `like`."""

    def __init__(self, replicate: Replicate, like: Model) -> None:
        self._replicate, self._mutations = replicate, Mutations.of(replicate.recorded(like))
        self._kept, self._of_kept = np.ones(self._mutations.size, dtype=bool), self._mutations

    def score(self, model: Model, counts: Counts, record: Collection[str]) -> dict[str, object]:
        """`detected` and `false_calls`, and `found` if it is to be recorded."""
        search = self.search(model, counts)
        calls = [] if search is None else sites.extend_over_gaps(search.calls, search.tested)
        spans = {name: site.span for name, site in model.layout.sites.items()}
        detected = {name: sites.detects(calls, span) for name, span in spans.items()}
        present = [spans[name] for name in model.architecture.present]
        scores = {
            "detected": [*detected.values()],
            "false_calls": sites.count_false(calls, present),
        }
        if "found" in record:
            scores["found"] = [
                search is not None
                and detected[name]
                and self._owes_a_call(model, counts, search, name)
                for name in spans
            ]
        return scores

    def search(self, model: Model, counts: Counts) -> Search | None:
        """As `mprasweep.call_sites` makes it of the dataset's table."""
        kind = BINS if model.settings.readout.sort_bins else COUNTS
        mutations, barcodes = self._mutations, counts.barcodes
        variant = barcodes.sequence
        if counts.kept is not None:
            # Datasets that differ only in binding share their DNA reads, and so what is kept.
            if not np.array_equal(counts.kept, self._kept):
                self._kept, self._of_kept = counts.kept, mutations.among(counts.kept)
            mutations, variant = self._of_kept, places_among(counts.kept)[variant]
        readings = Readings.of(kind, mutations.size, variant, np.array(counts.columns))
        if barcodes.misreads is not None or model.mutagenesis.clustered:
            mutations, parent = merge_near_copies(mutations, readings)
            readings = readings.moved(parent, mutations.size)
        return Search.of(mutations, readings)

    def _owes_a_call(self, model: Model, counts: Counts, search: Search, name: str) -> bool:
        """Whether 4 bp of the factor's site are called because of that factor.

        Where no other factor can reach, any call is. Elsewhere, the dataset is set beside its
        twin, in which this factor binds every variant as it does the wild type. A call counts if it
        points the way that the factor pushes, and the twin lacks half of its z, or as much as would
        make a call. Neither gets harder as the library grows.
        """
        if name not in model.architecture.present:
            return False
        span, length = model.layout.sites[name].span, len(model.wild_type)
        needed = min(sites.MIN_OVERLAP, span.stop - span.start)

        def marks(calls: list[Call]) -> Bools:
            return _covered(sites.extend_over_gaps(calls, search.tested), length)[span]

        alone = marks(search.calls) & ~_reach_of_others(model, name)[span]
        if np.count_nonzero(alone) >= needed:
            return True
        twin, push = self._replicate.twin(model, name, counts)
        if (misreads := counts.barcodes.misreads) is not None:
            push = push[misreads.source]
        pushed = self._mutations.totals(push - push.mean()).sum(axis=1)
        parts = [part for part in _cut_at(search.calls, span) if search.tested[part.span].any()]
        signs = np.sign([part.z for part in parts])
        z = signs * search.z_of(parts)
        owed = (z >= MIN_Z) & (signs * [pushed[part.span].sum() for part in parts] > 0)

        def enough() -> bool:
            own = list(itertools.compress(parts, owed))
            return bool(np.count_nonzero(alone | marks(own)) >= needed)

        # The twin's search can only take parts away.
        if enough() and (other := self.search(model, twin)):
            owed &= z - signs * other.z_of(parts) >= np.minimum(z / 2, search.critical_z)
        return enough()


def _covered(calls: list[Call], length: int) -> Bools:
    covered = np.zeros(length, dtype=bool)
    for call in calls:
        covered[call.span] = True
    return covered


def _cut_at(calls: list[Call], span: slice) -> Iterator[Call]:
    """Each call's parts before, within and after the span."""
    for call in calls:
        ends = np.unique(
            np.clip([call.start, span.start, span.stop, call.stop], call.start, call.stop)
        )
        yield from (call._replace(start=a, stop=b) for a, b in itertools.pairwise(ends.tolist()))


def _reach_of_others(model: Model, name: str) -> Bools:
    """(length,) where another factor could cause a call.

    That is anywhere if it scans, or if a library's mutations come in runs that straddle sites.
    """
    reach = np.zeros(len(model.wild_type), dtype=bool)
    for other in model.architecture.present:
        if other != name:
            site = model.layout.sites[other]
            reach[slice(None) if site.scan or model.mutagenesis.clustered else site.span] = True
    return reach
