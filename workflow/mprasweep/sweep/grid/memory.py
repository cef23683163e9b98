"""An estimate of the memory that a sweep's jobs need. It errs high.

Bare numbers are bytes, tuned with tests/benchmarks/estimates.py.
"""

import json
import math
from collections.abc import Sequence

from mprasweep.simulation.binding.architecture import STATE_CELLS
from mprasweep.simulation.binding.energy import MEMO_SIZE
from mprasweep.simulation.library.variants import block_size
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import KEPT_NUMBERS
from mprasweep.sweep.batch import batch_size
from mprasweep.sweep.grid.plan import WINDOW_BYTES, WINDOW_POINTS, Plan

# Python with NumPy, SciPy and netCDF4 takes 81 MB, and pandas 30 more. The rest is room to spare.
_PYTHON_MB, _PANDAS_MB = 100, 40
# What netCDF caches, by default, of each variable that it reads.
_CHUNK_CACHE_BYTES = 64 * 2**20


def memory_mb(corners: Sequence[Model], plan: Plan) -> int:
    """The most that any job of a sweep holds at once: a shard, or the gathering of its cube."""
    simulation = max(_window_bytes(model, plan) + _dataset_bytes(model, plan) for model in corners)
    imports = _PYTHON_MB + (_PANDAS_MB if plan.metrics else 0)
    return math.ceil(imports + (_plan_bytes(plan) + _results_bytes(plan) + simulation) / 1e6)


def window_points(plan: Plan) -> int:
    """How many points `cube.values` simulates together."""
    fitting = WINDOW_BYTES // (plan.dataset_bytes * plan.grid.replicates)
    return max(1, min(fitting, WINDOW_POINTS, plan.grid.points))


def _plan_bytes(plan: Plan) -> float:
    """The plan as text, and an object for each of its values."""
    inputs = plan.inputs
    text = json.dumps([plan.config, inputs.promoters, inputs.matrices, inputs.libraries])
    return 6 * len(text) + 150 * text.count(",")


def _results_bytes(plan: Plan) -> float:
    """A window and part of the last, and the cache of the cube that a grown sweep reads."""
    variables = [8 * plan.grid.datasets * math.prod(shape) for shape in plan.shapes.values()]
    cached = sum(min(size, _CHUNK_CACHE_BYTES) for size in variables)
    return 1.5 * min(sum(variables), WINDOW_BYTES) + cached


def _window_bytes(model: Model, plan: Plan) -> float:
    """What grows with the points of a window: their models, energies and tallies."""
    library, points = model.mutagenesis, window_points(plan)
    factors, states = len(model.settings.factors), len(model.architecture.states)
    length, bins = len(model.wild_type), model.settings.analysis.bins
    models = points * (12_000 + 100 * length + 16 * states) + 1000 * states
    # Below a corner whose library is too large to keep, there may be one that is just kept.
    variants = min(library.size, KEPT_NUMBERS / (library.mutations + MEMO_SIZE))
    energies = 3 * factors + min(2 * points, MEMO_SIZE)
    kept = 8 * variants * (1.5 * library.mutations + energies)
    rows = 10 * min(batch_size(model), points) * bins * model.sequences
    tallies = 100 * min(batch_size(model), plan.grid.datasets) * bins * length
    return models + kept + rows + tallies


def _dataset_bytes(model: Model, plan: Plan) -> float:
    """The arrays with which one dataset is drawn, bound, read out and analysed."""
    settings, library, length = model.settings, model.mutagenesis, len(model.wild_type)
    block, states = min(block_size(length), library.size), len(model.architecture.states)
    cells = block * (states**2 if settings.drive else states)
    total: float = max(12 * block * length, 24 * min(cells, STATE_CELLS))
    barcodes = library.size * settings.library.barcodes
    if model.noise_free_scale is None:
        total += barcodes * (70 + 36 * (settings.readout.sort_bins or 2))
    misread_bases = barcodes * length * settings.readout.error_rate
    if misread_bases:
        total += 60 * barcodes + 140 * misread_bases
    if settings.readout.error_rate > 0.049:  # `rng.choice` lists every base to draw 1 in 20
        total += 3 * barcodes * length  # beyond the arrays above, which come later
    if "sites" in plan.grid.sweep["record"]:
        total += model.sequences * (700 + 50 * library.mutations) + 40 * length**2
    if plan.metrics:
        total += model.sequences * (100 + length + 10 * library.mutations) + 300 * barcodes
    return total
