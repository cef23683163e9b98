"""One promoter's sites, from all its conditions, and how they differ from the reference's."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy import special

from mprasweep.analysis.calling.effects import Effects
from mprasweep.analysis.calling.kinds import Kinds
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.readings import Readings
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import MIN_OVERLAP, SMALLEST_P, overlap
from mprasweep.analysis.naming.catalogue import Naming
from mprasweep.analysis.naming.names import Subject
from mprasweep.analysis.normal import Z95
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.lab.measured.factors import Factors
from mprasweep.lab.measured.site_table import direction, on_tested, ranked, rnap_matrix, site_table
from mprasweep.lab.study.union import united

SITES = [
    *("promoter", "condition", "start", "end", "direction", "kind", "effect", "z", "p_value"),
    *("effect_low", "effect_high", "rank", "mutation", "bases"),
]
DIFFERENCES = [
    *("promoter", "condition", "reference", "start", "end", "direction", "kind", "effect"),
    *("reference_effect", "difference", "difference_low", "difference_high", "z", "p_value"),
    "bases",
]


class PromoterSites:
    """`conditions` has the readings of each, on variants that are independent of one another.

    Each condition is searched alone, and all are searched together. There a variant is still one
    row, whatever its conditions share, so that needs no model of how their errors are related.
    """

    def __init__(
        self,
        mutations: Mutations,
        conditions: dict[str, Readings],
        wild_type: Ints,
        tss: int | None,
        alpha: float,
        naming: Naming | None = None,
    ) -> None:
        self._wild_type, self._tss, self._alpha = wild_type, tss, alpha
        share = 0.5 / len(conditions) if len(conditions) > 1 else 1
        found = {k: Search.of(mutations, each, alpha * share) for k, each in conditions.items()}
        self.searches = {name: search for name, search in found.items() if search}
        tracks, shares = list(self.searches.values()), [share] * len(self.searches)
        if len(tracks) > 1:
            together = Readings.joined([search.readings for search in tracks])
            tracks, shares = [*tracks, Search(mutations, together, alpha / 2)], [*shares, 0.5]
        sites = united(tracks, shares)
        self._rnap = [Kinds(search, wild_type, tss, rnap_matrix()) for search in tracks]
        self.calls = [site.call for site in sites]
        self.kinds = [self._rnap[site.search].of(site.call) for site in sites]
        self.effects = {k: search.effects_of(self.calls) for k, search in self.searches.items()}
        subjects = [
            Subject(site.call, kind, tracks[site.search])
            for site, kind in zip(sites, self.kinds, strict=True)
        ]
        self.factors = Factors(subjects, wild_type, tss or 0, naming)

    def check_tss(self) -> tuple[list[str], list[str]]:
        """As all conditions together show it; but one that uses the start site bears it out."""
        if not self._rnap:
            return [], []
        return self._rnap[-1].check_tss(any(each.rnap_at_tss for each in self._rnap))

    @cached_property
    def _tested(self) -> dict[str, Bools]:
        """The sites in which each condition has enough mutants to judge a change by."""
        return {
            name: np.array([np.count_nonzero(search.counts(call)) for call in self.calls]) > 2
            for name, search in self.searches.items()
        }

    def _rows(self, effects: Effects) -> pd.DataFrame:
        rows = site_table(self.calls, self._wild_type, self._tss or 0, self.kinds, effects)
        return rows.assign(**self.factors.columns())

    def _called(self, search: Search, z: Floats) -> Bools:
        """The sites on which a search has a call of its own, in the direction of `z`."""
        return np.array(
            [
                any(
                    own.z * way > 0
                    and overlap(own, call.span) >= min(MIN_OVERLAP, own.width, call.width)
                    for own in search.calls
                )
                for call, way in zip(self.calls, z, strict=True)
            ]
        )

    def table(self, least_effect: float) -> pd.DataFrame:
        """A row for each site and each condition that shows it.

        The site is known to be one, so in its own direction a plain test at `alpha` is enough. The
        other way round, it must stand out among all the sites and conditions.
        """
        if not self.calls:
            return pd.DataFrame(columns=SITES[1:])
        z = np.array([search.z_of(self.calls) for search in self.searches.values()])
        z *= z * [each.log2 for each in self.effects.values()] > 0
        along = z * np.sign([call.z for call in self.calls])
        shown = along >= -special.ndtri(self._alpha)
        shown |= along <= special.ndtri(self._alpha / z.size)
        shown |= (along == along.max(axis=0)) & (along > 0)
        tables = []
        for (condition, search), own, kept in zip(self.searches.items(), z, shown, strict=True):
            rows = self._rows(self.effects[condition])
            turned = (rows["z"] * own < 0) & rows["kind"].isin(["activator", "repressor"])
            rows = rows.assign(
                z=own, direction=direction(own), kind=rows["kind"].mask(turned, "unknown")
            )
            rows = ranked(rows[kept | self._called(search, own)], least_effect).sort_values("rank")
            rows = on_tested(rows, search.tested, self._wild_type, self._tss or 0)
            tables.append(rows.assign(condition=condition))
        return pd.concat(tables)

    def differences(self, reference: str, least_effect: float) -> pd.DataFrame:
        """Effects that differ from the reference's, with `alpha` held over all the comparisons.

        Both come from the same variants, so each variant's pull on one is set against its pull on
        the other.
        """
        others = {name: each for name, each in self.effects.items() if name != reference}
        if not (self.calls and others and reference in self.effects):
            return pd.DataFrame(columns=DIFFERENCES[1:])
        base, tables = self.effects[reference], []
        for condition, found in others.items():
            change = Effects(found.log2 - base.log2, found.influence - base.influence)
            z = change.z * (self._tested[condition] & self._tested[reference])
            rows = self._rows(found).assign(
                condition=condition,
                reference=reference,
                reference_effect=base.log2,
                difference=change.log2,
                difference_low=change.log2 - Z95 * change.error,
                difference_high=change.log2 + Z95 * change.error,
                z=z,
                p_value=np.maximum(2 * special.ndtr(-np.abs(z)) * z.size * len(others), SMALLEST_P),
            )
            rows = rows[(rows["p_value"] <= self._alpha) & (np.abs(change.log2) >= least_effect)]
            tables.append(
                on_tested(rows, self.searches[condition].tested, self._wild_type, self._tss or 0)
            )
        return pd.concat(tables)
