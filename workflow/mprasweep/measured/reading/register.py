"""Where the promoter lies in the reads, and which reads are not its variants at all."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mprasweep import dna
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.library.variants import block_size
from mprasweep.measured.packed import base_counts, differences, unpack

FOREIGN = "a sequence far from the wild type"
SHIFTED = "a sequence out of register (an insertion or a deletion)"
_FAR, _NEAR = 0.45, 0.3  # shares of the bases; unrelated sequences differ in 0.75
# A read whose last 12 bases are ragged is tried with the short slips of synthesis, and one with far
# too many mutations with long ones too.
_END, _SHORT_SHIFT, _LONG_SHIFT = 12, 3, 30
_FEWEST_ROWS = 10  # fewer do not show a library's own base frequencies
_IN_RUNS = 0.4  # of mutations have another beside them; in a random library, its mutation rate


class PlaceInRead(NamedTuple):
    offset: int
    reverse: bool


def locate(reads: list[str], wild_type: Ints) -> PlaceInRead | None:
    """Where most reads hold the wild type, on either strand; None if they do not."""
    length = int(np.median([len(read) for read in reads]))
    if length < wild_type.size:
        return None
    bases = dna.encode_all([read[:length].ljust(length) for read in reads], length)
    shares = np.array([(bases == base).mean(axis=0) for base in range(4)]).T
    windows, rows = sliding_window_view(shares, wild_type.size, axis=0), np.arange(wild_type.size)
    matches = np.array(
        [windows[:, each, rows].mean(axis=1) for each in (wild_type, dna.other_strand(wild_type))]
    )
    strand, offset = np.unravel_index(matches.argmax(), matches.shape)
    # Two standard errors above a random match: each base fits with a variance of 1/4 * 3/4.
    chance = 0.25 + 2 * math.sqrt(0.19 / wild_type.size)
    if matches.max() < max(0.4, chance) or (wild_type.size < 20 and (strand or offset)):
        return None
    return PlaceInRead(int(offset), bool(strand))


def distances(packed: Ints, wild_type: Ints) -> Ints:
    step = block_size(wild_type.size)
    parts = (unpack(packed[i : i + step], wild_type.size) for i in range(0, len(packed), step))
    return np.concatenate([differences(bases, wild_type) for bases in parts])


def consensus(packed: Ints, length: int) -> Ints:
    """The commonest base at each position; where promoters are mixed, within the commonest one."""
    counts = base_counts(packed, length)
    plain = counts.argmax(axis=1).astype(np.uint8)
    if np.median(counts.max(axis=1)) > 0.8 * len(packed) or len(packed) < _FEWEST_ROWS:
        return plain
    seeds = unpack(packed[np.linspace(0, len(packed) - 1, 12).astype(int)], length)
    family = max((distances(packed, seed) < _FAR * length for seed in seeds), key=np.count_nonzero)
    own = base_counts(packed[family], length).argmax(axis=1).astype(np.uint8)
    return (
        own
        if family.sum() >= _FEWEST_ROWS and foreign(distances(packed, own), length).any()
        else plain
    )


def foreign(distance: Ints, length: int) -> Bools:
    """Rows about as far from the wild type as unrelated DNA, in a library that lies near it."""
    near = distance[distance < _FAR * length]
    if near.size < 0.05 * distance.size or (typical := np.median(near)) > _NEAR * length:
        return np.zeros(distance.size, dtype=bool)
    return distance > max(_FAR * length, typical + 6 * math.sqrt(max(typical, 1)))


def shifted(packed: Ints, wild_type: Ints, distance: Ints, far: Bools) -> Bools:
    """Rows with an end that matches the library far better if it is slid along.

    The score is a log likelihood ratio under the library's own base frequencies, so the bar can be
    set to drop a sound row from one table in a hundred.
    """
    length, found = wild_type.size, np.zeros(len(packed), dtype=bool)
    if length < 2 * _END or len(packed) < _FEWEST_ROWS:
        return found
    shares = (base_counts(packed[~far], length) + 0.25) / (np.count_nonzero(~far) + 1)
    logs = np.log(np.maximum(shares, 0.03))  # in a library of few mutations, one is no marvel
    typical, step = np.median(distance[~far]), block_size(length)
    excess = distance > typical + 3 * math.sqrt(max(typical, 1))
    # Where tiles were scrambled, a run of mutations is no marvel either.
    mutated = unpack(packed[~far & ~excess][:step], length) != wild_type
    onward = (mutated[:, 1:] & mutated[:, :-1]).sum() / max(mutated.sum(), 1)
    unslid = np.maximum(logs, math.log(onward / 3)) if onward > _IN_RUNS else logs
    for start in range(0, len(packed), step):
        span = slice(start, start + step)
        bases = unpack(packed[span], length)
        for turn in (slice(None), slice(None, None, -1)):
            ragged = (bases != wild_type)[:, turn][:, -_END:].sum(axis=1) >= 4
            for suspects, reach in (
                (ragged & ~excess[span], _SHORT_SHIFT),
                (excess[span], _LONG_SHIFT),
            ):
                turned = bases[suspects][:, turn], logs[turn], unslid[turn]
                gain = _gain(*turned, min(reach, length // 2))
                # A far row is another promoter's, unless sliding mends most of it.
                bar = np.maximum(
                    math.log(100 * len(packed) * 4 * reach), 1.5 * (far * distance)[span]
                )
                found[span][suspects] |= gain > bar[suspects]
    return found


def _gain(bases: Ints, logs: Floats, unslid: Floats, reach: int) -> Floats:
    """(rows,) the most that sliding any tail of a row, by up to `reach`, adds to its likelihood."""
    length = len(logs)
    padded = np.pad(logs, ((reach, reach), (0, 0)), constant_values=np.nan)
    codes = (4 * np.arange(length) + bases)[:, ::-1]
    best = np.zeros(len(bases))
    for shift in range(2 * reach + 1) if len(bases) else ():
        gains = (padded[shift : shift + length] - unslid).astype(np.float32).ravel()
        gains[np.isnan(gains)] = 0
        best = np.maximum(best, gains.take(codes).cumsum(axis=1).max(axis=1))
    return best
