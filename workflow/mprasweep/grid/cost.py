"""Estimates of time and memory, for sizing shards and asking a cluster for enough.

The bare numbers in a time are nanoseconds on one core of the machine in docs/performance.md. Those
in `memory_mb` count the 8-byte numbers held for each variant, barcode or sequence.
"""

import math
from collections.abc import Collection

from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import KEPT_NUMBERS

# To start a job and import what it needs.
START_SECONDS = 0.4
# To validate and build one point's model.
POINT_SECONDS = 1e-4
# Python with our libraries imported, and a window of results.
_START_MB = 400


def library_seconds(model: Model) -> float:
    """To draw one library, and find its energies."""
    length, mutations = len(model.wild_type), model.mutagenesis.mutations
    offsets = sum(length if factor.scan else 1 for factor in model.settings.factors.values())
    drawing = 8 * mutations if model.settings.library.spectrum == "uniform" else 12 * length
    return 1e-9 * (3e5 + model.mutagenesis.size * (drawing + 1.5 * mutations * offsets))


def dataset_seconds(model: Model, record: Collection[str]) -> float:
    """To simulate and analyse one dataset on a library that is already drawn."""
    settings, readout, analysis = model.settings, model.settings.readout, model.settings.analysis
    length, states = len(model.wild_type), len(model.architecture.states)
    binding = 4.0 * states + 8 * len(settings.factors)
    if settings.promoter_copies is not None:
        binding *= 5
    if settings.drive:
        binding += 3 * states**2 * math.log2(states)
    sequencing = 60.0 * readout.pcr_cycles + 80 * bool(readout.depth)
    sequencing *= settings.library.barcodes * (readout.sort_bins or 2) / 2
    sampling = 120 * bool(readout.sampled_fraction)
    by_base = 4 if "shift_matrix" in record or analysis.alphabet == "bases" else 1
    sums = 0.07 * length * by_base * (analysis.bins - 1 + bool(sequencing or sampling))
    variant, fixed = 10 + binding + sequencing + sampling + sums, 2e4 + 100 * length
    if "sites" in record:
        variant, fixed = variant + 250 * model.mutagenesis.mutations, fixed + 6e4 * length
    if readout.error_rate:  # each sequence is spelt out, and its mutations are found again
        variant += 12 * length
    return 1e-9 * (fixed + model.sequences * variant)


def table_seconds(model: Model) -> float:
    """To make one dataset's table, for users' metrics. What they do with it is unknown."""
    return library_seconds(model) + 1e-9 * (1e6 + model.mutagenesis.size * 1200)


def memory_mb(model: Model, record: Collection[str], tables: bool = False) -> int:
    """The most that a job with this model holds at once, with or without `tables` for metrics."""
    errors = model.settings.readout.error_rate * len(model.wild_type)
    size, mutations = model.mutagenesis.size, model.mutagenesis.mutations + errors
    numbers = size * (10 + model.settings.analysis.bins) + min(size * mutations, KEPT_NUMBERS)
    columns = model.settings.readout.sort_bins or 2
    numbers += size * model.settings.is_real * model.settings.library.barcodes * (7 + 7 * columns)
    barcodes = size * model.settings.library.barcodes
    numbers += bool(errors) * (barcodes * (4 + 6 * errors) + model.sequences * (10 + mutations))
    if "sites" in record:
        numbers += model.sequences * (3 * mutations + 80) + 20 * barcodes
    numbers += tables * barcodes * (len(model.wild_type) // 8 + 40)
    return _START_MB + math.ceil(8 * numbers / 1e6)
