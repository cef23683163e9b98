"""Cutting the promoter out of each read, whatever its length and strand."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from mprasweep import dna, limits
from mprasweep.arrays import Bools, Ints
from mprasweep.errors import InputError, counted, listing, quoted
from mprasweep.lab.measured.reading import register
from mprasweep.lab.measured.reading.options import ReadOptions
from mprasweep.lab.measured.reading.strands import StrandOrienter

# Chosen: a few reads of other lengths are errors of synthesis; more may be barcodes that vary.
_MAX_MISFIT_FRACTION = 0.1
_NAMED_ROWS = 3  # chosen: enough to look up, and few enough for one line
_LETTERS_OF_READS = re.compile(r"[ACGTUNRYKMSWBDHV.*-]+", re.IGNORECASE)


class ReadTrimmer:
    """`length` is the promoter's, once rows have shown it. `error` words a row's problem."""

    def __init__(
        self,
        options: ReadOptions,
        wild_type: Ints | None,
        error: Callable[[int, str], InputError],
        row_names: Sequence[object] | None,
    ) -> None:
        self._options, self._wild_type, self._error = options, wild_type, error
        self._row_names = row_names
        self.length, self._trims, self._usual_row = options.length or 0, bool(options.length), 0
        self._place = register.PlaceInRead(0, False)
        self._strands = StrandOrienter(None)
        self._lengths: Counter[int] = Counter()
        self._misfit_examples: list[tuple[int, str]] = []
        self._n_misfits = self._n_flipped = 0

    def trim(self, rows: Sequence[int], reads: list[str], lengths: Ints) -> tuple[Ints, Bools]:
        """(reads, length) bases on one strand, and which reads fit. A blank one has length 0."""
        filled = lengths > 0
        if not self._lengths:
            self._locate_promoter(rows, reads, lengths)
        self._lengths.update(lengths[filled].tolist())
        (first, reverse), length = self._place, self.length
        stop = first + length
        fits = filled & (lengths >= stop if self._trims else lengths == stop)
        for place in np.flatnonzero(filled & ~fits).tolist():
            if not _LETTERS_OF_READS.fullmatch(reads[place]):
                raise self._error(
                    rows[place],
                    f"{self._misfit(reads[place])}; remove the row ({quoted(reads[place][:12])}),"
                    " or write its bases",
                )
            if self._n_misfits < _NAMED_ROWS:
                self._misfit_examples.append((rows[place], reads[place]))
            self._n_misfits += 1
        pieces = [
            read[first:stop] if fit else " " * length
            for read, fit in zip(reads, fits.tolist(), strict=True)
        ]
        bases = dna.encode_all(pieces, length).copy()
        if not self._options.keep_odd:
            self._n_flipped += self._strands.orient(bases, reads, fits)
        return (dna.other_strand(bases) if reverse else bases), fits

    def _locate_promoter(self, rows: Sequence[int], reads: list[str], lengths: Ints) -> None:
        """The promoter's length and place, by what most of the first rows show."""
        ((usual, _),) = Counter(lengths[lengths > 0].tolist()).most_common(1)
        self._usual_row, wild_type = rows[int((lengths == usual).argmax())], self._wild_type
        self.length = self.length or usual
        if self.length > limits.PROMOTER_LENGTH.most:
            raise self._error(self._usual_row, f"{limits.PROMOTER_LENGTH.passed}; give --length")
        if wild_type is None:
            return
        sample = [each for each in reads[:: 1 + len(reads) // 300] if each] or [max(reads)]
        place = register.locate(sample, wild_type)
        if wild_type.size != self.length and (place is None or self._trims):
            remedy = "cut it to fit" if wild_type.size > self.length else "it is not found in them"
            raise InputError(
                f"the wild type has {wild_type.size} bases, the variants {self.length}; {remedy}."
                f" Check --wild-type, or give --length {wild_type.size}"
            )
        if place is not None:
            self._place, self.length = place, wild_type.size
            self._trims |= usual != wild_type.size
        self._strands = StrandOrienter(
            dna.other_strand(wild_type) if self._place.reverse else wild_type
        )

    def _misfit(self, read: str) -> str:
        other = "the promoter ends at" if self._trims else f"row {self._name(self._usual_row)} has"
        return f"its sequence has {len(read)} bases, but {other} {self._place.offset + self.length}"

    def _name(self, row: int) -> object:
        return row if self._row_names is None else self._row_names[row]

    def remarks(self) -> tuple[list[str], list[str]]:
        """Notes and warnings, once all rows are cut. Refuses a table in which many do not fit."""
        notes, warnings, total = list[str](), list[str](), self._lengths.total()
        offset, reverse = self._place
        if self._n_misfits > (0.5 if self._options.length else _MAX_MISFIT_FRACTION) * total:
            row, read = self._misfit_examples[0]
            median = np.quantile(
                [*self._lengths], 0.5, weights=[*self._lengths.values()], method="inverted_cdf"
            )
            raise self._error(
                row,
                f"{self._misfit(read)}, and {self._n_misfits:,} of {total:,} rows differ so. Give"
                f" --length {min(self.length, int(median))} to cut the longer and drop the shorter",
            )
        if self._n_misfits:
            rows = listing([str(self._name(row)) for row, _ in self._misfit_examples])
            more = ", ..." if self._n_misfits > len(self._misfit_examples) else ""
            notes.append(f"the promoter has {self.length} bases, unlike row {rows}{more}")
        if self._n_flipped:
            flipped = total - self._n_misfits - self._n_flipped if reverse else self._n_flipped
            message = f"turned round {counted(flipped, 'row')} of the other strand"
            if self._wild_type is None:
                warnings.append(
                    f"{message}. Which is the promoter's is a guess; --wild-type would say"
                )
            else:
                notes.append(message)
        if offset or (reverse and not self._n_flipped):
            strand = ", on the other strand" if reverse else ""
            reads = "most reads" if self._n_flipped else "each read"
            notes.append(f"the promoter lies {offset} bases into {reads}{strand}")
        return notes, warnings
