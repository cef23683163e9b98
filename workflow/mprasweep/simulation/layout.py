"""Placing a scenario's sites and regions on its promoter."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from mprasweep import dna
from mprasweep.arrays import Floats, Ints
from mprasweep.errors import SettingError, suggest
from mprasweep.schema.scenario import Factor, Scenario
from mprasweep.simulation.binding import sigma70
from mprasweep.simulation.binding.energy import Site
from mprasweep.simulation.inputs import Inputs, taken
from mprasweep.simulation.placing import place
from mprasweep.simulation.seeds import stream

# Layouts; a sweep of promoters would otherwise keep one for every point.
_MOST_KEPT = 4096
# The bases of the lac promoter at -41, 0 and -74.
LAC_SITES = {
    "rnap": "CAGGCTTTACACTTTATGCTTCCGGCTCGTATGTTGTGTGG",
    "laci": "AATTGTGAGCGGATAACAATT",
    "crp": "ATTAATGTGAGTTAGCTCACTCATTA",
}


@dataclass(frozen=True, eq=False)
class Layout:
    """`sites` and `regions` hold promoter indices; a position is an index less `tss`."""

    sequence: str
    tss: int
    sites: dict[str, Site]
    regions: dict[str, slice]

    @property
    def positions(self) -> Ints:
        return np.arange(len(self.sequence)) - self.tss

    def ends(self, span: slice) -> tuple[int, int]:
        """The first and last position of a span of indices."""
        return span.start - self.tss, span.stop - 1 - self.tss

    @cached_property
    def region_ends(self) -> dict[str, tuple[int, int]]:
        return {name: self.ends(span) for name, span in self.regions.items()}


def layout_of(scenario: Scenario, inputs: Inputs) -> Layout:
    """Scenarios that differ only in their other settings share one."""
    key = (
        scenario.promoter.model_dump_json(),
        None if scenario.regions is None else tuple(scenario.regions.items()),
        *(
            (name, f.start, f.site, f.spacer, f.matrix, f.strand, f.reference, f.scan)
            for name, f in scenario.factors.items()
        ),
    )
    if key not in inputs.memo:
        if len(inputs.memo) > _MOST_KEPT:
            inputs.memo.clear()
        inputs.memo[key] = _Builder(scenario, inputs).layout()
    return inputs.memo[key]


class _Builder:
    def __init__(self, scenario: Scenario, inputs: Inputs) -> None:
        self.scenario, self.inputs = scenario, inputs
        promoter = scenario.promoter
        source = (
            taken(promoter.sequence, promoter) if promoter.sequence else inputs.promoter(promoter)
        )
        self.bases = dna.encode(str(source["sequence"])).copy()
        self.tss: Any = source.get("tss") if promoter.tss is None else promoter.tss
        if promoter.start_site is not None:
            self.tss = (promoter.start_site - (promoter.range or [1])[0]) % source["record_length"]
            if self.tss >= self.bases.size or promoter.start_site > source["record_length"]:
                raise SettingError("promoter.start_site", "it lies outside the range; mend either")
            self.tss = self.bases.size - 1 - self.tss if promoter.strand == "-" else self.tss
        if promoter.strand == "-":
            self.bases = dna.other_strand(self.bases)
        # A site is looked for before any edits, which may be there to break it.
        self.unedited = self.bases.copy()

    def layout(self) -> Layout:
        factors, promoter = self.scenario.factors, self.scenario.promoter
        if promoter.optimise is not None:
            if not all(isinstance(factor.start, int) for factor in factors.values()):
                raise SettingError(
                    "promoter.optimise", "it rewrites the sites, so give each a numeric start"
                )
            self._optimise(promoter.optimise)
        for start, bases in sorted(promoter.edits.items()):
            span = self._span(start, start + len(bases) - 1, f"promoter.edits.{start}")
            self.bases[span] = dna.encode(bases)
        sites = {name: self._site(name, factor) for name, factor in factors.items()}
        return Layout(dna.decode(self.bases), self.tss, sites, self._regions(sites))

    def _span(self, first: int, last: int, key: str) -> slice:
        return dna.span(first, last, self.tss, self.bases.size, key)

    def _site(self, name: str, factor: Factor) -> Site:
        """The factor's matrix on the forward strand, relative to its reference."""
        key, settings = f"factors.{name}", factor.matrix
        try:
            values = None if settings.length else np.array(self.inputs.matrix(settings)["values"])
        except SettingError as error:
            raise SettingError(f"{key}.matrix", error.problem) from None
        size = (settings.length or 0) if values is None else len(values)
        first, last = settings.rows or (0, size - 1)
        if not first <= last < size:
            raise SettingError(f"{key}.matrix.rows", f"choose rows, in order, within 0..{size - 1}")
        size, values = last - first + 1, None if values is None else values[first : last + 1]
        reference = self._reference(factor, values, slice(first, last + 1), f"{key}.reference")
        if values is not None and reference is not None and reference.size == size:
            # Before any spacer, which adds or removes rows.
            zeroed = values - values[np.arange(size), reference][:, None]
        else:
            zeroed = None
        try:
            index, reverse, values = place(
                factor, values, size, [self.unedited, self.bases], self.tss
            )
        except SettingError as error:
            raise SettingError(f"{key}.{error.key}", error.problem) from None
        size = size if values is None else len(values)
        span = self._span(index - self.tss, index - self.tss + size - 1, f"{key}.start")

        if reference is None:
            bases = (self.unedited if factor.reference else self.bases)[span]
            reference = dna.other_strand(bases) if reverse else bases
        matrix: Floats
        if zeroed is not None and reference.size != size:
            matrix = sigma70.with_spacer(zeroed, sigma70.SPACER + size - sigma70.LENGTH)
        elif reference.size != size:
            problem = f"it has {reference.size} bases and the matrix has {size} rows"
            raise SettingError(f"{key}.reference", f"{problem}; make them equal")
        elif values is None:
            costs = np.broadcast_to(
                1.0 if settings.cost is None else settings.cost, settings.length or 0
            )
            matrix = costs[first : last + 1, None] * (np.arange(4) != reference[:, None])
        else:
            matrix = values - values[np.arange(size), reference][:, None]
        matrix = settings.unit * matrix
        return Site(dna.turned(matrix) if reverse else matrix, span.start, factor.scan, reverse)

    def _reference(
        self, factor: Factor, values: Floats | None, rows: slice, key: str
    ) -> Ints | None:
        """The bases that the factor names, if they are not the promoter's own."""
        if factor.reference == "consensus":
            if values is None:
                raise SettingError(
                    key, "a uniform matrix has no consensus; give bases, or unedited"
                )
            return (values * factor.matrix.unit).argmin(axis=1)
        if factor.reference == "lac":
            if factor.matrix.name is None:
                raise SettingError(key, "only a shipped matrix has a site in lac; give the bases")
            return dna.encode(LAC_SITES[factor.matrix.name])[rows]
        return (
            None if factor.reference in (None, "unedited") else dna.encode(factor.reference or "")
        )

    def _optimise(self, seed: int) -> None:
        summed, covered = np.zeros((self.bases.size, 4)), np.zeros(self.bases.size, dtype=bool)
        for name, factor in self.scenario.factors.items():
            site = self._site(name, factor)
            summed[site.span] += site.matrix
            covered[site.span] = True
        random = stream(seed, 0, "promoter", "").integers(0, 4, self.bases.size)
        self.bases = np.where(covered, summed.argmin(axis=1), random).astype(np.uint8)

    def _regions(self, sites: dict[str, Site]) -> dict[str, slice]:
        wanted = self.scenario.regions or {name: name for name in sites}
        regions = {}
        for name, where in wanted.items():
            if not isinstance(where, str):
                regions[name] = self._span(*where, f"regions.{name}")
            elif where in sites:
                regions[name] = sites[where].span
            else:
                problem = f"there is no factor '{where}'. {suggest(where, sites)}"
                raise SettingError(f"regions.{name}", problem)
        return dict(sorted(regions.items(), key=lambda item: (item[1].start, item[0])))
