"""Where the promoter lies in the reads, and which reads are not its variants at all."""

import math
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from mprasweep import dna
from mprasweep.arrays import Bools, Floats, Ints
from mprasweep.lab.measured.packed import base_counts, differences, unpack
from mprasweep.simulation.library.variants import block_size

FOREIGN = "a sequence far from the wild type"
SHIFTED = "a sequence out of register (an insertion or a deletion)"
# All are chosen. Fractions of mismatched bases: a variant is seldom further from its own promoter
# than the first, or nearer to another than the second. Unrelated sequences differ in 0.75.
NEAR_FRACTION, FAR_FRACTION = 0.3, 0.45
# In bp. A read with a mismatched end is tested for the short indels of synthesis, and one with far
# too many mutations for long ones too.
_END_LENGTH, _SHORT_SHIFT, _LONG_SHIFT = 12, 3, 30
_MIN_ROWS = 10  # fewer do not show a library's own base frequencies
# Of mutations, those followed by another; in a random library, that is the mutation rate.
_MIN_ADJACENT_FRACTION = 0.4


class PlaceInRead(NamedTuple):
    offset: int
    reverse: bool


def locate(reads: list[str], wild_type: Ints) -> PlaceInRead | None:
    """Where most reads hold the wild type, on either strand; None if they do not."""
    length = int(np.median([len(read) for read in reads]))
    if length < wild_type.size:
        return None
    bases = dna.encode_all([read[:length].ljust(length) for read in reads], length)
    frequencies = np.array([(bases == base).mean(axis=0) for base in range(4)]).T
    windows, rows = (
        sliding_window_view(frequencies, wild_type.size, axis=0),
        np.arange(wild_type.size),
    )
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
    """(rows,) Hamming distances from the wild type."""
    step = block_size(wild_type.size)
    parts = (unpack(packed[i : i + step], wild_type.size) for i in range(0, len(packed), step))
    return np.concatenate([differences(bases, wild_type) for bases in parts])


def consensus(packed: Ints, length: int) -> Ints:
    """The commonest base at each position; where promoters are mixed, within the commonest one."""
    counts = base_counts(packed, length)
    overall = counts.argmax(axis=1).astype(np.uint8)
    if np.median(counts.max(axis=1)) > 0.8 * len(packed) or len(packed) < _MIN_ROWS:
        return overall
    seeds = unpack(packed[np.linspace(0, len(packed) - 1, 12).astype(int)], length)
    cluster = max(
        (distances(packed, seed) < FAR_FRACTION * length for seed in seeds), key=np.count_nonzero
    )
    of_cluster = base_counts(packed[cluster], length).argmax(axis=1).astype(np.uint8)
    return (
        of_cluster
        if cluster.sum() >= _MIN_ROWS and foreign(distances(packed, of_cluster), length).any()
        else overall
    )


def foreign(distance: Ints, length: int) -> Bools:
    """Rows about as far from the wild type as unrelated DNA, in a library that lies near it."""
    near = distance[distance < FAR_FRACTION * length]
    typical = np.median(near) if near.size else np.inf
    if near.size < 0.05 * distance.size or typical > NEAR_FRACTION * length:
        return np.zeros(distance.size, dtype=bool)
    return distance > max(FAR_FRACTION * length, typical + 6 * math.sqrt(max(typical, 1)))


def shifted(packed: Ints, wild_type: Ints, distance: Ints, is_foreign: Bools) -> Bools:
    """(rows,) whether an end matches the library far better when shifted, as after an indel.

    The statistic is a log likelihood ratio under the library's own base frequencies. Its threshold,
    ln(100 × rows × 4 × max_shift), is a Bonferroni correction over rows, ends and shifts, meant to
    drop a good row from one table in a hundred.
    """
    length, found = wild_type.size, np.zeros(len(packed), dtype=bool)
    if length < 2 * _END_LENGTH or len(packed) < _MIN_ROWS:
        return found
    frequencies = (base_counts(packed[~is_foreign], length) + 0.25) / (
        np.count_nonzero(~is_foreign) + 1
    )
    # A floor of 3% keeps one rare mutation from counting as strong evidence.
    log_frequencies = np.log(np.maximum(frequencies, 0.03))
    typical, step = np.median(distance[~is_foreign]), block_size(length)
    excess = distance > typical + 3 * math.sqrt(max(typical, 1))
    # Where tiles were scrambled, runs of mutations are expected, so the null's floor is higher.
    mutated = unpack(packed[~is_foreign & ~excess][:step], length) != wild_type
    adjacent = (mutated[:, 1:] & mutated[:, :-1]).sum() / max(mutated.sum(), 1)
    log_null = (
        np.maximum(log_frequencies, math.log(adjacent / 3))
        if adjacent > _MIN_ADJACENT_FRACTION
        else log_frequencies
    )
    for start in range(0, len(packed), step):
        span = slice(start, start + step)
        bases = unpack(packed[span], length)
        for direction in (slice(None), slice(None, None, -1)):
            mismatched_end = (bases != wild_type)[:, direction][:, -_END_LENGTH:].sum(axis=1) >= 4
            for suspects, max_shift in (
                (mismatched_end & ~excess[span], _SHORT_SHIFT),
                (excess[span], _LONG_SHIFT),
            ):
                oriented = (
                    bases[suspects][:, direction],
                    log_frequencies[direction],
                    log_null[direction],
                )
                log_ratio = _max_shift_log_ratio(*oriented, min(max_shift, length // 2))
                # A foreign row is another promoter's, unless a shift explains most mismatches.
                threshold = np.maximum(
                    math.log(100 * len(packed) * 4 * max_shift), 1.5 * (is_foreign * distance)[span]
                )
                found[span][suspects] |= log_ratio > threshold[suspects]
    return found


def _max_shift_log_ratio(
    bases: Ints, log_frequencies: Floats, log_null: Floats, max_shift: int
) -> Floats:
    """(rows,) the largest log likelihood ratio over all tails and shifts of up to `max_shift` bp.

    `bases` is (rows, length), and the two tables of log frequencies are (length, 4).
    """
    length = len(log_frequencies)
    padded = np.pad(log_frequencies, ((max_shift, max_shift), (0, 0)), constant_values=np.nan)
    codes = (4 * np.arange(length) + bases)[:, ::-1]
    best = np.zeros(len(bases))
    for shift in range(2 * max_shift + 1) if len(bases) else ():
        log_ratios = (padded[shift : shift + length] - log_null).astype(np.float32).ravel()
        log_ratios[np.isnan(log_ratios)] = 0
        best = np.maximum(best, log_ratios.take(codes).cumsum(axis=1).max(axis=1))
    return best
