"""One promoter's sites, from all its conditions, and how they differ from the reference's."""

import numpy as np
import pandas as pd
from scipy import special

from mprasweep.analysis.calling.effects import Effects, effects, site_counts
from mprasweep.analysis.calling.kinds import about_the_start, kinds
from mprasweep.analysis.calling.mutations import Mutations
from mprasweep.analysis.calling.residuals import Residuals
from mprasweep.analysis.calling.sites import FEWEST_VARIANTS, SMALLEST_P, Track, call_together
from mprasweep.analysis.normal import Z95
from mprasweep.arrays import Floats, Ints
from mprasweep.measured.site_table import direction, ranked, rnap_matrix, site_table
from mprasweep.study.tables import Run

SITES = [
    *("promoter", "condition", "start", "end", "direction", "kind", "effect", "z", "p_value"),
    *("effect_low", "effect_high", "rank"),
]
DIFFERENCES = [
    *("promoter", "condition", "reference", "start", "end", "direction", "kind", "effect"),
    *("reference_effect", "difference", "difference_low", "difference_high", "z", "p_value"),
]


class Sites:
    """`runs` has each condition's, on variants that are independent of one another."""

    def __init__(
        self,
        mutations: Mutations,
        runs: dict[str, Run],
        wild_type: Ints,
        tss: int | None,
        alpha: float,
    ) -> None:
        self._mutations, self._wild_type, self._tss, self._alpha = mutations, wild_type, tss, alpha
        self._runs = {
            k: run for k, run in runs.items() if np.count_nonzero(run.reads) >= FEWEST_VARIANTS
        }
        self._scores = {name: self._weighted_scores(run) for name, run in self._runs.items()}
        self.calls = call_together(self._tracks(), alpha) if self._runs else []
        counts = site_counts(mutations, [slice(call.start, call.stop) for call in self.calls])
        self.effects = {
            k: effects(counts, run.expression, run.reads) for k, run in self._runs.items()
        }
        self.kinds = self._kinds()

    def _weighted_scores(self, run: Run) -> tuple[Floats, Floats]:
        """(variants,) each one's score times its precision, and that precision."""
        seen, (weighted, precision) = run.reads > 0, np.zeros((2, run.reads.size))
        scores = Residuals(self._mutations.among(seen), run.expression[seen], run.reads[seen])
        weighted[seen], precision[seen] = scores.standardised()
        return weighted, precision

    def _tracks(self) -> list[Track]:
        """Each condition, and their mean score. A variant is one row of that mean, whatever its
        conditions share, so it needs no model of how their errors are related.
        """
        runs = list(self._runs.values())
        shares = [1.0]
        if len(runs) > 1:
            weighted, precision = np.sum(list(self._scores.values()), axis=0)
            reads = np.sum([run.reads for run in runs], axis=0) * (precision > 0)
            shares = [0.5 / len(runs)] * len(runs) + [0.5]
            runs.append(Run(reads, reads * Run(precision, weighted).expression))
        return [
            Track(
                self._mutations.among(seen), run.expression[seen], run.reads[seen], share, tilt=True
            )
            for run, share in zip(runs, shares, strict=True)
            if (seen := run.reads > 0).any()
        ]

    def _kinds(self) -> list[str]:
        """Each site is judged on the conditions, in proportion to how clearly they show it."""
        found = []
        for site, call in enumerate(self.calls):
            clear = [
                max(self._z(each)[site] * np.sign(call.z), 0) + 1e-9
                for each in self.effects.values()
            ]
            scores = np.array(clear) @ [weighted for weighted, _ in self._scores.values()]
            found += kinds(
                [call], self._mutations, scores, self._wild_type, self._tss, rnap_matrix()
            )
        return found

    @property
    def warnings(self) -> list[str]:
        if not self.calls:
            return []
        scores = np.sum([weighted for weighted, _ in self._scores.values()], axis=0)
        return about_the_start(self._mutations, scores, self._wild_type, self._tss, rnap_matrix())

    @staticmethod
    def _z(found: Effects) -> Floats:
        return np.nan_to_num(found.log2 / np.maximum(found.error, 1e-12))

    def position_scores(self, condition: str) -> Floats:
        """(length,) the z of each position alone, positive if mutations raise expression."""
        if condition not in self._scores:
            return np.full(self._wild_type.size, np.nan)
        weighted, mutated = self._scores[condition][0], self._mutations.by_position
        return weighted @ mutated / np.sqrt(np.maximum(weighted**2 @ mutated, 1e-12))

    def table(self, least_effect: float) -> pd.DataFrame:
        """A row for each site and each condition that shows it.

        The site is known to be one, so in its own direction a plain test at `alpha` is enough. The
        other way round, it must stand out among all the sites and conditions.
        """
        if not self.calls:
            return pd.DataFrame(columns=SITES[1:])
        z = np.array([self._z(each) for each in self.effects.values()])
        along = z * np.sign([call.z for call in self.calls])
        shown = (along >= -special.ndtri(self._alpha)) | (
            along <= special.ndtri(self._alpha / z.size)
        )
        shown |= (along == along.max(axis=0)) & (along > 0)
        tables = []
        for (condition, found), own, kept in zip(self.effects.items(), z, shown, strict=True):
            rows = site_table(self.calls, self._tss or 0, self.kinds, found)
            turned = (rows["z"] * own < 0) & (rows["kind"] != "rnap")
            rows = rows.assign(
                z=own, direction=direction(own), kind=rows["kind"].mask(turned, "unknown")
            )
            tables.append(
                ranked(rows[kept], least_effect).sort_values("rank").assign(condition=condition)
            )
        return pd.concat(tables)[SITES[1:]]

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
            z = self._z(change)
            rows = site_table(self.calls, self._tss or 0, self.kinds, found).assign(
                condition=condition,
                reference=reference,
                reference_effect=base.log2,
                difference=change.log2,
                difference_low=change.log2 - Z95 * change.error,
                difference_high=change.log2 + Z95 * change.error,
                z=z,
                p_value=np.maximum(2 * special.ndtr(-np.abs(z)) * z.size * len(others), SMALLEST_P),
            )
            tables.append(
                rows[(rows["p_value"] <= self._alpha) & (np.abs(change.log2) >= least_effect)]
            )
        return pd.concat(tables)[DIFFERENCES[1:]]
