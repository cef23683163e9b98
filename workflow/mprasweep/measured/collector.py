"""Gathering one promoter's rows: what is dropped, what is refused, and the wild type."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from mprasweep import dna, limits
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.errors import InputError
from mprasweep.measured.columns import Kind
from mprasweep.measured.measurement import Measurement
from mprasweep.measured.packed import base_counts, pack, sum_repeats

_UNKNOWN = "a base other than A, C, G or T"
_SHORTEST_BARCODE = 6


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
            self._length, self._first_row = int(lengths[kept][0]), rows[int(kept.argmax())]
        length = self._length
        if length > limits.PROMOTER_LENGTH.most:
            most = limits.PROMOTER_LENGTH.most
            raise self._error(self._first_row, f"past the limit of {most:,} bases in a promoter")
        if (ragged := kept & (lengths < length if self._cut else lengths != length)).any():
            other = f"row {self._first_row} has" if self._cut is None else "--length is"
            raise self._error(
                rows[int(ragged.argmax())],
                f"its sequence has {lengths[ragged][0]} bases, but {other} {length}; remove the"
                " row, or give a --length that cuts all to the promoter",
            )
        bases = dna.encode_all([each[:length].ljust(length) for each in sequences], length)
        kept = self._keep(kept, bases.max(axis=1) < dna.NOT_A_BASE, _UNKNOWN)
        kept = self._keep(kept, np.isfinite(values.sum(axis=0)), "a missing value")
        self._packed.append(pack(bases[kept]))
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
            packed, values, rows = sum_repeats(packed, values)
        counts = base_counts(packed, self._length)
        consensus = counts.argmax(axis=1).astype(np.uint8)
        if wild_type is None:
            warnings = _warnings(counts.max(axis=1) / len(packed))
        else:
            given = _check_wild_type(wild_type, consensus.size)
            differing = int((consensus != given).sum())
            warning = f"the wild type differs from the consensus at {differing} bases"
            warnings = [warning] if differing > given.size / 4 else []
            consensus = given
        dropped = dict(self._dropped)
        return Measurement(consensus, packed, values, rows, self._kind, dropped, warnings)


def _warnings(agreement: Floats) -> list[str]:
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
