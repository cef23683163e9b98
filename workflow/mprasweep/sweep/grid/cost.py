"""An estimate of the time that a sweep takes, for sizing shards and asking a cluster for enough.

Bare numbers are nanoseconds, tuned with tests/benchmarks/estimates.py to be within a factor of 3.
They err high, as a job that outlasts its estimate is killed.
"""

import math
from collections.abc import Callable, Collection, Hashable, Sequence

import numpy as np

from mprasweep.arrays import Floats, Ints
from mprasweep.simulation.binding.architecture import FEW_STATES
from mprasweep.simulation.binding.energy import MEMO_SIZE
from mprasweep.simulation.binding.kinetics import SAFE_EXPONENT
from mprasweep.simulation.library.kinds import Listed
from mprasweep.simulation.library.mutagenesis import FEW_MUTATIONS, RandomMutagenesis
from mprasweep.simulation.library.variants import block_size
from mprasweep.simulation.model import Model
from mprasweep.simulation.readout.barcodes import Cloning
from mprasweep.simulation.replicate import keeps_blocks
from mprasweep.sweep.batch import batch_size
from mprasweep.sweep.grid.memory import window_points
from mprasweep.sweep.grid.plan import Plan
from mprasweep.sweep.grid.points import Dimension, Grid

# To start a job and import what it needs.
START_SECONDS = 0.4
# A shard on a cluster: long enough to be worth a wait in the queue.
CLUSTER_SECONDS = 300.0
# A call of NumPy costs as much as so many more numbers in its arrays.
_CALL_NUMBERS = 500


def corner_seconds(corners: Sequence[Model], plan: Plan, shape: tuple[int, ...]) -> Floats:
    """The time of each corner with all its replicates, in the `shape` that the corners form."""
    grid = plan.grid

    def replicated(step_ns: Callable[[Model], float]) -> Floats:
        return 1e-9 * grid.replicates * np.reshape([step_ns(model) for model in corners], shape)

    own = 1e-9 * np.reshape([_point_ns(model, plan) for model in corners], shape)
    library, energies, pcr = replicated(_library_ns), replicated(_energies_ns), replicated(_pcr_ns)
    # Only the points of one window of one shard share any work.
    if shards := grid.sweep.get("shards"):
        in_shard = np.full(shape, grid.points / shards)
    else:
        in_shard = (CLUSTER_SECONDS - library - energies - pcr) / own
    together = np.clip(in_shard, 1, window_points(plan))
    library_sharers, energy_sharers = _sharers(corners, grid, together)
    pcr_sharers = np.minimum(_pcr_sharers(grid), together)
    return own + library / library_sharers + energies / energy_sharers + pcr / pcr_sharers


def between_ends(axis: Dimension) -> Floats:
    """Where the cost of each value of a numeric axis lies, from 0 at the lowest to 1."""
    values = np.array(axis.coordinates, dtype=float)
    if values.min() == 0 and all(p.endswith(("copies", "copy_number_cv")) for p in axis.paths):
        return (values > 0).astype(float)  # any copies bring all the work of a factor
    return (values - values.min()) / np.ptp(values)


def _sharers(corners: Sequence[Model], grid: Grid, together: Floats) -> tuple[Floats, Floats]:
    """Of so many consecutive points, those with each corner's library, and with its energies."""
    shape = together.shape
    libraries = _numbered([(m.mutagenesis.key, Cloning.of(m.settings)) for m in corners], shape)
    sites = _numbered([_scaled_sites(model) for model in corners], shape)
    of_library, of_energies, memo_entries = np.ones(shape), np.ones(shape), np.ones(shape)
    for axis, length in reversed(list(enumerate(grid.shape))):
        covered = np.clip(together / math.prod(grid.shape[axis + 1 :]), 1, length)
        new_library = np.ptp(libraries, axis, keepdims=True) > 0
        new_sites = np.ptp(sites, axis, keepdims=True) > 0
        forgotten = 2 * memo_entries >= MEMO_SIZE
        of_library *= np.where(new_library, 1, covered)
        of_energies *= np.where(new_library | new_sites | forgotten, 1, covered)
        memo_entries *= np.where(new_sites & ~new_library, 2 * length, 1)
    return of_library, of_energies


def _numbered(keys: Sequence[Hashable], shape: tuple[int, ...]) -> Ints:
    numbers = {key: number for number, key in enumerate(keys)}
    return np.reshape([numbers[key] for key in keys], shape)


def _scaled_sites(model: Model) -> Hashable:
    factors = model.settings.factors
    return tuple((model.layout.sites[name], factors[name].matrix_scale) for name in factors)


def _pcr_sharers(grid: Grid) -> float:
    """Along a last axis of rising cycles, `Pcr` goes on from the point before."""
    axis = grid.dimensions[-1] if grid.dimensions else None
    if axis is None or axis.paths != ["readout.pcr_cycles"] or not axis.numeric:
        return 1
    cycles = list(axis.coordinates)
    return sum(cycles) / cycles[-1] if any(cycles) and cycles == sorted(cycles) else 1


def _blocks(model: Model) -> int:
    return math.ceil(model.mutagenesis.size / block_size(len(model.wild_type)))


def _variants(model: Model) -> int:
    """Those of the library, and as many more as a call of NumPy on each block is worth."""
    return model.mutagenesis.size + _CALL_NUMBERS * _blocks(model)


def _drawing_ns(model: Model) -> float:
    """`Mutagenesis.draw`, which works either by position or by slot for a mutation."""
    library, length = model.mutagenesis, len(model.wild_type)
    if isinstance(library, Listed):
        return 7 * length * library.size
    slots = 2 * library.mutations  # a block is as wide as its variant with the most mutations
    if isinstance(library, RandomMutagenesis):
        if not isinstance(library.settings.spectrum, str) or library.mutations > FEW_MUTATIONS:
            return 17 * length * library.size
        if library.fixed:
            slots = library.mutations
    return 16 * slots * _variants(model)


def _library_ns(model: Model) -> float:
    """To draw a library, its barcodes and their misreads."""
    library, readout, length = model.mutagenesis, model.settings.readout, len(model.wild_type)
    total = 300_000 + _drawing_ns(model)
    if model.noise_free_scale is None:
        total += 100 * _barcodes(model) + (3_000_000 if readout.sort_bins else 0)  # a pilot sort
    if readout.error_rate:
        total += 500 * _barcodes(model) * length * readout.error_rate
        total += 20 * model.sequences * library.mutations
    return total


def _energies_ns(model: Model) -> float:
    """To find a library's energies at each site, and at every offset of a factor that scans."""
    library, length = model.mutagenesis, len(model.wild_type)
    offsets = sum(length if factor.scan else 2 for factor in model.settings.factors.values())
    return offsets * (10_000 + library.size * (10 + 0.7 * library.mutations))


def _point_ns(model: Model, plan: Plan) -> float:
    """What no other point shares: building the model, and each replicate's dataset."""
    settings, record = model.settings, plan.grid.sweep["record"]
    drawing = _library_ns(model) + _energies_ns(model)
    counts = _binding_ns(model) + _readout_ns(model)
    dataset = counts + _footprint_ns(model, record)
    if not keeps_blocks(model.mutagenesis):
        dataset += drawing / batch_size(model)
    if "sites" in record:
        dataset += _search_ns(model)
    if "found" in record:  # factors that are called and overlap are simulated again
        twins = min(len(settings.factors) / 3, model.mutagenesis.size / 3000)
        dataset += twins * (2 * counts + _search_ns(model))
    if plan.metrics:  # each table is simulated anew, and its sequences are spelt out
        spelling = 500_000 + model.sequences * (800 + 4 * len(model.wild_type))
        dataset += drawing + counts + _pcr_ns(model) + spelling
    building = 350_000 + 70_000 * len(settings.factors) + 15 * len(model.architecture.states)
    return building + plan.grid.replicates * dataset


def _binding_ns(model: Model) -> float:
    """`Architecture.p_bound`, which works on arrays of states by variants."""
    settings, states = model.settings, len(model.architecture.states)
    size, factors = model.mutagenesis.size, len(model.architecture.present)
    if settings.drive:  # state reduction is cubic, and slower where it must add logarithms
        log_rate = math.log(settings.nonspecific_sites) + max(map(abs, settings.drive.values()))
        addition = 20 if 2 * (states - 1) * log_rate >= SAFE_EXPONENT else 2
        return (states**3 / 14 + 3 * states * factors) * (addition * size + 2000)
    plain = states <= FEW_STATES and not settings.loops
    total = 2 * states * _variants(model) if plain else 50_000 + (4 + 0.6 * factors) * states * size
    if settings.copy_number_cv:
        total += 20 * factors * _variants(model)
    if settings.promoter_copies is None:
        return total
    if plain and not _has_scarce_pair(model, settings.promoter_copies):
        return total + factors * (40 + 2 * states * factors) * _variants(model)  # depletion
    return total + 1_700_000 + 17 * factors * (states + 6 * factors) * size  # Newton's method


def _has_scarce_pair(model: Model, promoters: float) -> bool:
    """Whether two factors that can run short interact, which slows titration's convergence."""
    settings = model.settings
    scarce = {name for name, factor in settings.factors.items() if factor.copies < 10 * promoters}
    return any(set(pair.split("+")) <= scarce for pair in settings.interactions)


def _barcodes(model: Model) -> float:
    return model.mutagenesis.size * model.settings.library.barcodes


def _pcr_ns(model: Model) -> float:
    """A binomial draw for each barcode and cycle."""
    return 100 * model.settings.readout.pcr_cycles * (_barcodes(model) + _CALL_NUMBERS)


def _readout_ns(model: Model) -> float:
    """`Sequencer.read_out` but for PCR: chiefly its random draws."""
    readout = model.settings.readout
    if model.noise_free_scale is not None:
        return 0
    barcode = 40 + 80 * (readout.sort_bins or 0)
    barcode += (80 if readout.depth else 0) + (350 if readout.sampled_fraction else 0)
    return barcode * (_barcodes(model) + 2 * _CALL_NUMBERS)


def _footprint_ns(model: Model, record: Collection[str]) -> float:
    """To sum each bin of expression over the mutations, and to turn the sums into bits."""
    analysis = model.settings.analysis
    bases = 4 if "shift_matrix" in record or analysis.alphabet == "bases" else 1
    sums = model.sequences * (5 + 0.4 * model.mutagenesis.mutations)
    cells = bases * len(model.wild_type) * (60 + 2 * _blocks(model))
    return 10_000 + analysis.bins * (sums + cells)


def _search_ns(model: Model) -> float:
    """`Scorer.search`: a covariance of all positions, and a refit at each step of selection."""
    length, steps = len(model.wild_type), 4 + 2 * len(model.architecture.present)
    covariance = length**2 * (45 + 0.03 * model.sequences)
    step = 600_000 + 1000 * length + model.sequences * (450 + 10 * model.mutagenesis.mutations)
    return covariance + steps * step
