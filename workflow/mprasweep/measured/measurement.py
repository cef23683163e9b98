"""One promoter's measured variants, gathered from rows at two bits a base."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mprasweep import dna, limits
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.errors import InputError
from mprasweep.library.variants import Block, Variants, block_size
from mprasweep.measured.columns import Kind

_SHIFTS = np.array([6, 4, 2, 0], dtype=np.uint8)
_UNKNOWN = "a base other than A, C, G or T"
_SHORTEST_BARCODE = 6


@dataclass(frozen=True, eq=False)
class Measurement:
    """`values` is (columns, variants); `rows` is the number of rows summed into each variant.

    `dropped` gives, for each reason, the rows that were left out while reading.
    """

    wild_type: Ints
    packed: Ints
    values: Floats
    rows: Ints
    kind: Kind
    dropped: dict[str, int]
    warnings: list[str]

    def variants(self, kept: Bools) -> Variants:
        packed, wild_type = self.packed[kept], self.wild_type

        def block(span: slice) -> Block:
            return Block.from_bases(_unpack(packed[span], wild_type.size), wild_type)

        return Variants(wild_type, len(packed), block)

    @property
    def reads(self) -> Floats:
        """What each variant's expression rests on: DNA reads, reads in all bins, or rows."""
        if self.kind == "expression":
            return self.rows.astype(float)
        return np.asarray(self.values[0] if self.kind == "counts" else self.values.sum(axis=0))

    def expression(self, kept: Bools) -> Floats:
        """RNA over DNA, the mean bin, or the mean of the expression column."""
        if self.kind == "bins":
            total = np.arange(len(self.values)) @ self.values[:, kept]
        else:
            total = self.values[-1, kept]
        return np.asarray(total / self.reads[kept])


class Collector:
    """Takes one promoter's rows, a chunk at a time. `error` words a problem in a numbered row."""

    def __init__(
        self, kind: Kind, length: int | None, error: Callable[[int, str], InputError]
    ) -> None:
        self._kind, self._cut, self._error = kind, length, error
        self._length, self._first_row = length, 0
        self._packed: list[Ints] = []
        self._values: list[Floats] = []
        self._dropped: Counter[str] = Counter()

    def add(self, rows: Sequence[int], sequences: list[str], values: Floats) -> None:
        lengths = np.array([len(sequence) for sequence in sequences])
        kept = self._keep(np.ones(len(rows), dtype=bool), lengths > 0, "no sequence")
        if not kept.any():
            return
        if self._length is None:
            self._length, self._first_row = int(lengths[kept][0]), rows[kept.argmax()]
        length = self._length
        if length > limits.PROMOTER_LENGTH.most:
            most = limits.PROMOTER_LENGTH.most
            raise self._error(self._first_row, f"past the limit of {most:,} bases in a promoter")
        if (ragged := kept & (lengths < length if self._cut else lengths != length)).any():
            other = f"row {self._first_row} has" if self._cut is None else "--length is"
            raise self._error(
                rows[ragged.argmax()],
                f"its sequence has {lengths[ragged][0]} bases, but {other} {length}; remove the"
                " row, or give a --length that cuts all to the promoter",
            )
        bases = dna.encode_all([each[:length].ljust(length) for each in sequences], length)
        kept = self._keep(kept, bases.max(axis=1) < dna.NOT_A_BASE, _UNKNOWN)
        kept = self._keep(kept, ~np.isnan(values).any(axis=0), "a missing value")
        self._packed.append(_pack(bases[kept]))
        self._values.append(values[:, kept])

    def _keep(self, kept: Bools, fine: Bools, reason: str) -> Bools:
        if count := int((kept & ~fine).sum()):
            self._dropped[reason] += count
        return kept & fine

    def finish(self, wild_type: str | None, sum_barcodes: bool) -> Measurement:
        if self._length is None or not sum(map(len, self._packed)):
            reasons = "".join(f"; {n} with {reason}" for reason, n in self._dropped.items())
            raise InputError(f"no row can be used{reasons}. Check the sequence and count columns")
        packed, values = np.concatenate(self._packed), np.concatenate(self._values, axis=1)
        self._packed, self._values = [], []
        rows = np.ones(len(packed), dtype=int)
        if sum_barcodes:
            packed, values, rows = _sum_repeats(packed, values)
        counts = _base_counts(packed, self._length)
        consensus = counts.argmax(axis=1).astype(np.uint8)
        warnings = _doubts(counts.max(axis=1) / len(packed))
        if wild_type is not None:
            given = _check_wild_type(wild_type, consensus.size)
            if (differing := int((consensus != given).sum())) > given.size / 4:
                warnings.append(f"the wild type differs from the consensus at {differing} bases")
            consensus = given
        dropped = dict(self._dropped)
        return Measurement(consensus, packed, values, rows, self._kind, dropped, warnings)


def _pack(bases: Ints) -> Ints:
    padded = np.pad(bases, ((0, 0), (0, -bases.shape[1] % 4)))
    return padded[:, 0::4] << 6 | padded[:, 1::4] << 4 | padded[:, 2::4] << 2 | padded[:, 3::4]


_UNPACKED = (np.arange(256, dtype=np.uint8)[:, None] >> _SHIFTS & 3).view(np.uint32).ravel()


def _unpack(packed: Ints, length: int) -> Ints:
    return _UNPACKED.take(packed).view(np.uint8)[:, :length]


def _sum_repeats(packed: Ints, values: Floats) -> tuple[Ints, Floats, Ints]:
    """One row for each distinct sequence, in the order in which they first appear."""
    keys = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    variant = first.argsort().argsort()[inverse]
    sums = np.array([np.bincount(variant, column) for column in values])
    return packed[np.sort(first)], sums, np.bincount(variant)


def _base_counts(packed: Ints, length: int) -> Ints:
    counts, step = np.zeros((length, 4), dtype=int), block_size(length)
    for start in range(0, len(packed), step):
        bases = _unpack(packed[start : start + step], length)
        counts += np.array([(bases == base).sum(axis=0) for base in range(4)]).T
    return counts


def _doubts(agreement: Floats) -> list[str]:
    """Warnings, from the share of variants that have the commonest base at each position."""
    random = agreement < 0.55
    if random.mean() > 0.5:
        return ["the sequences have no clear consensus; if promoters are mixed, add a gene column"]
    # The tail in which random positions most outnumber the others.
    lead = np.cumsum(np.where(random, 1, -1)[::-1])
    if lead.max() < _SHORTEST_BARCODE:
        return []
    tail = int(lead.argmax()) + 1
    return [
        f"the last {tail} bases look like a barcode; cut them off with --length"
        f" {agreement.size - tail}"
    ]


def _check_wild_type(wild_type: str, length: int) -> Ints:
    try:
        given = dna.encode(dna.clean(wild_type))
    except ValueError as error:
        raise InputError(f"the wild type: {error}") from None
    if given.size != length:
        mend = f"; give --length {given.size}" if given.size < length else "; cut it to fit"
        raise InputError(f"the wild type has {given.size} bases, the variants {length}{mend}")
    return given


def check_values(
    values: Floats, kind: Kind, name: str, fail: Callable[[int, str], InputError]
) -> None:
    """Refuses one column's impossible numbers. `fail` words a problem at an index."""
    rules = [(values < 0, "is negative; give raw counts, or expression on a linear scale")]
    if kind != "expression":
        problem = "is no whole count; if it is normalised, name the column with --expression"
        rules += [(values % 1 > 0, problem), (values > 2**53, "is too large for a count")]
    for broken, problem in [(np.isinf(values), "is not a number; correct it"), *rules]:
        if broken.any():
            raise fail(int(broken.argmax()), f"{values[broken][0]:g} in {name} {problem}")
