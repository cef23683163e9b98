"""From each variant's `p_bound` to the counts of its barcodes."""

from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Bools, Floats
from mprasweep.schema.scenario import Readout, Scenario
from mprasweep.simulation.readout.barcodes import Barcodes, Cloning, Stream
from mprasweep.simulation.readout.molecules import Pcr, duplicated, sample
from mprasweep.simulation.readout.sorting import Pilot, gate_shares


class Counts(NamedTuple):
    """`dna` and `rna` are (sequences,) sums over barcodes; `kept` marks the sequences still there.

    In Sort-Seq, `dna` is the reads in all bins and `rna` the sum of their bins' numbers, from 0,
    so that expression is the mean bin. `columns` is the (barcodes,) counts of each column of the
    table. If they are reads, `molecules` has the same without PCR's copies, and `expected` the
    means that those were drawn from.
    """

    dna: Floats
    rna: Floats
    kept: Bools | None
    barcodes: Barcodes
    columns: list[Floats]
    molecules: list[Floats]
    expected: list[Floats]

    def expression(self) -> Floats:
        """RNA over DNA, for the variants that are kept."""
        if self.kept is None:
            return self.rna / self.dna
        return self.rna[self.kept] / self.dna[self.kept]


class Sequencer:
    """Reads out the datasets of one replicate of a library, which share its random draws."""

    def __init__(self, variants: int, length: int, stream: Stream) -> None:
        self._variants, self._length = variants, length
        self._stream, self._pcr = stream, Pcr(stream)
        self._barcodes: Barcodes | None = None

    def barcodes(self, scenario: Scenario) -> Barcodes:
        settings = Cloning.of(scenario)
        if self._barcodes is None or self._barcodes.settings != settings:
            self._barcodes = Barcodes(self._variants, self._length, settings, self._stream)
        return self._barcodes

    def read_out(self, p_bound: Floats, scenario: Scenario, like: Counts | None = None) -> Counts:
        """With `like`, the reads differ from that dataset's no more than their means require.

        Under `STACKED_READOUT`, `p_bound` may be (datasets, variants), and so is the RNA.
        """
        settings, barcodes = scenario.readout, self.barcodes(scenario)
        expression = with_background(p_bound, settings.background)
        size, kept = self._variants, None
        if settings.sort_bins:
            columns = self._sorted(expression, barcodes, settings)
        else:
            rna = self._transcripts(barcodes.spread(expression), barcodes, scenario)
            columns = [barcodes.dna, rna]
            if settings.sampled_fraction is not None:
                drawn = sample(rna, settings.sampled_fraction, self._stream("sampling"))
                columns, kept = [each * drawn for each in columns], barcodes.summed(drawn) > 0
                size = np.unique(barcodes.spread(np.arange(size))[drawn]).size

        molecules: list[Floats] = []
        expected: list[Floats] = []
        if settings.depth is not None:
            reads = settings.depth * size / (settings.sort_bins or 1)
            expected = [each * (reads / (each.sum() or 1)) for each in columns]
            expected[1] *= settings.rna_ratio / settings.reads_per_molecule
            columns = molecules = self._drawn(expected, barcodes, settings, like)
            if (copies := settings.reads_per_molecule) > 1:
                rna = duplicated(molecules[1], copies, self._stream("duplicates"))
                if like is not None:
                    rna = np.where(molecules[1] == like.molecules[1], like.columns[1], rna)
                columns = [molecules[0], rna]

        sums = [barcodes.summed(each) for each in columns]
        if settings.sort_bins:
            sums = [np.sum(sums, axis=0), np.arange(len(sums)) @ np.array(sums)]
        if settings.depth is not None or barcodes.misreads is not None:
            kept = sums[0] > 0
        return Counts(sums[0], sums[1], kept, barcodes, columns, molecules, expected)

    def _drawn(
        self, expected: list[Floats], barcodes: Barcodes, settings: Readout, like: Counts | None
    ) -> list[Floats]:
        """Poisson counts of each column."""
        if like is not None:
            rng, pairs = self._stream("twin"), zip(like.molecules, like.expected, strict=True)
            return [redrawn(*old, new, rng) for old, new in zip(pairs, expected, strict=True)]
        if settings.sort_bins:
            rng = self._stream("bin reads")
            return [rng.poisson(each).astype(float) for each in expected]

        def dna() -> Floats:
            return self._stream("dna reads").poisson(expected[0]).astype(float)

        rna = self._stream("rna reads").poisson(expected[1]).astype(float)
        if settings.sampled_fraction is not None:  # then expression decides whose DNA is read
            return [dna(), rna]
        return [barcodes.shared("dna reads", settings.depth, dna), rna]

    def _transcripts(self, expression: Floats, barcodes: Barcodes, scenario: Scenario) -> Floats:
        """(barcodes,) RNA after any PCR. The paper's is floor(0.1 + scale * dna * expression).

        A real assay's is relative to the library's mean, and is never floored: it stays an
        expectation or, where PCR or sampling needs whole molecules, is a Poisson draw.
        """
        settings = scenario.readout
        if noise := settings.barcode_noise:
            boost = barcodes.shared("noise", noise, lambda: np.exp(noise * barcodes.luck))
            expression = expression * boost
        rna: Floats = settings.scale * barcodes.dna
        if settings.depth is not None and scenario.is_real:
            rna *= expression / (expression.mean() or 1)
            if settings.pcr_cycles or settings.sampled_fraction is not None:
                rna = self._stream("transcripts").poisson(rna).astype(float)
        else:
            rna = rna * expression
            rna += 0.1
            np.floor(rna, out=rna)
        if settings.pcr_cycles:
            rna = self._pcr.amplify(rna, settings.pcr_cycles, settings.pcr_efficiency)
        return rna

    def _sorted(self, expression: Floats, barcodes: Barcodes, settings: Readout) -> list[Floats]:
        """For each bin, (barcodes,) cells."""

        def drawn() -> Pilot:
            cells = np.bincount(barcodes.spread(np.arange(self._variants)), barcodes.dna)
            return Pilot.drawn(cells.astype(float), self._stream("gates"))

        pilot = barcodes.shared("pilot", None, drawn)
        shares = gate_shares(expression, pilot, settings.barcode_noise, settings.sort_bins or 1)
        return list(barcodes.spread(shares) * barcodes.dna)


def with_background(p_bound: Floats, background: float) -> Floats:
    """Expression: `p_bound`, plus `background` times its mean over the library."""
    return p_bound + background * p_bound.mean() if background else p_bound


def redrawn(reads: Floats, old: Floats, new: Floats, rng: np.random.Generator) -> Floats:
    """Poisson counts of mean `new`, from `reads` of mean `old`: some are dropped, or some added."""
    stays = np.divide(new, old, out=np.ones(old.size), where=new < old)
    kept = rng.binomial(reads.astype(np.int64), stays)
    return (kept + rng.poisson(np.maximum(new - old, 0))).astype(float)
