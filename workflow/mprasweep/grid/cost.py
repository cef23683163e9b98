"""Estimates of time and memory, for sizing shards and asking a cluster for enough.

The form of each term follows from the code that its function names. The bare numbers in a time
are nanoseconds, and those in a memory are bytes. They are calibrated on the named cases of
tests/benchmarks/estimates.py, on one core of the machine in docs/performance.md. The docstrings
quote words from the names of those cases.
"""

import json
import math
from collections.abc import Collection, Hashable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mprasweep.arrays import Floats
from mprasweep.binding import equilibrium
from mprasweep.binding.energy import MEMO_SIZE
from mprasweep.binding.states import States
from mprasweep.errors import SettingError
from mprasweep.grid.plan import Plan
from mprasweep.grid.points import Dimension, Grid
from mprasweep.library.kinds import Listed, Tiles
from mprasweep.library.mutagenesis import Mutagenesis, RandomMutagenesis
from mprasweep.library.variants import block_size
from mprasweep.readout.barcodes import Cloning
from mprasweep.simulation.batch import batch_size
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import KEPT_NUMBERS, STACK_NUMBERS

# To start a job and import what it needs.
START_SECONDS = 0.4

# Copies of limits that are private, or in packages that import this one. A test compares them.
WINDOW_BYTES, WINDOW_POINTS = 32_000_000, 2000  # cube.values
SHARD_SECONDS = 300.0  # grid.partition, on a cluster
FEW_STATES, CELLS = 64, 2_000_000  # binding.architecture
SAFE_EXPONENT = 700.0  # binding.kinetics
FEW_MUTATIONS = 100  # library.mutagenesis
KEPT_LAYOUTS = 4096  # simulation.layout; as many libraries are kept

# A call of NumPy from a loop in Python, and each number in a sum or a product that is in the cache.
_CALL_NS, _NUMBER_NS = 1000, 0.45

# Resident with Python 3.11 on Linux: 81 MB with NumPy, SciPy and netCDF4, and 30 more with pandas.
# The rest is room for other builds of them.
_PYTHON_MB, _PANDAS_MB = 100, 40
# What netCDF caches of each variable that it reads.
_CHUNK_CACHE_BYTES = 64 * 2**20
# On a simulation's arrays, for freed memory that the allocator keeps.
_MEMORY_MARGIN = 1.2


class _Step(NamedTuple):
    """Work that is done once for all the points of a window that have one `key`.

    At `most` so many share it. It is forgotten once more than `kept` other keys have come by.
    """

    seconds: float
    key: Hashable
    most: float = math.inf
    kept: float = math.inf


class _Sizes(NamedTuple):
    """The counts that costs grow with.

    `slots` is the most mutations of a variant in a block, and `block` its variants. `sequences`
    includes misread ones, and `errors` is the misread bases of a whole library.
    """

    length: int
    variants: int
    slots: float
    block: int
    blocks: int
    barcodes: float
    sequences: int
    errors: float

    @classmethod
    def of(cls, model: Model) -> "_Sizes":
        length, variants = len(model.wild_type), model.mutagenesis.size
        block, barcodes = block_size(length), variants * model.settings.library.barcodes
        return cls(
            length=length,
            variants=variants,
            slots=_slots(model.mutagenesis),
            block=min(block, variants),
            blocks=math.ceil(variants / block),
            barcodes=barcodes,
            sequences=model.sequences,
            errors=barcodes * length * model.settings.readout.error_rate,
        )

    @property
    def recorded_slots(self) -> float:
        """Those of a recorded sequence, in which each misread base takes one more."""
        return self.slots + _poisson_maximum(self.errors / self.barcodes)

    @property
    def pass_ns(self) -> float:
        """One sum or product over the whole library, block by block."""
        return self.blocks * _CALL_NS + self.variants * _NUMBER_NS


# The time of a grid


def corner_seconds(corners: Sequence[Model], plan: Plan, shape: tuple[int, ...]) -> Floats:
    """The time of each corner with all its replicates, in the `shape` that the corners form."""
    grid, record = plan.grid, plan.grid.sweep["record"]
    datasets = np.array([dataset_seconds(model, record) for model in corners])
    if plan.metrics:
        datasets += [table_seconds(model) for model in corners]
    points = [_point_seconds(model) for model in corners]
    own = (points + grid.replicates * datasets).reshape(shape)

    steps = [_steps(model, record, grid.replicates) for model in corners]
    # Only the points of one window of one shard can share a step.
    if shards := grid.sweep.get("shards"):
        in_shard = np.full(shape, grid.points / shards)
    else:
        shareable = np.reshape([sum(step.seconds for step in each) for each in steps], shape)
        in_shard = (SHARD_SECONDS - shareable) / own
    together = np.clip(in_shard, 1, _window_points(plan))
    shared = sum(_shared_seconds(each, grid, together) for each in zip(*steps, strict=True))

    pcr = grid.replicates * np.reshape([_pcr_seconds(model) for model in corners], shape)
    saved = pcr * np.minimum(_continued_share(grid), 1 - 1 / together)
    return own + shared - saved


def _shared_seconds(steps: Sequence[_Step], grid: Grid, together: Floats) -> Floats:
    """Each corner's share of one step, among so many consecutive points `together`."""
    shape = together.shape
    seconds, keys, most, kept = zip(*steps, strict=True)
    numbering = {key: number for number, key in enumerate(keys)}
    numbers = np.reshape([numbering[key] for key in keys], shape)
    room = np.reshape(kept, shape)
    sharers, inner_keys, inner_points = np.ones(shape), np.ones(shape), 1
    for axis, length in reversed(list(enumerate(grid.shape))):
        changes = np.diff(np.sort(numbers, axis=axis), axis=axis) > 0
        distinct = 1 + changes.sum(axis=axis, keepdims=True)
        if shape[axis] < length:  # where the ends differ, so do the points between
            distinct = np.where(distinct > 1, length, 1)
        covered = np.minimum(together / inner_points, length)
        sharers *= np.where(inner_keys <= room, np.maximum(covered / distinct, 1), 1)
        inner_keys *= distinct
        inner_points *= length
    return np.reshape(seconds, shape) / np.minimum(sharers, np.reshape(most, shape))


def _continued_share(grid: Grid) -> float:
    """The share of PCR that is saved as `Pcr` goes on from the cycles of the point before."""
    axis = grid.dimensions[-1] if grid.dimensions else None
    if axis is None or axis.paths != ["readout.pcr_cycles"] or not axis.numeric:
        return 0.0
    cycles = list(axis.coordinates)
    if not any(cycles) or cycles != sorted(cycles):
        return 0.0
    return 1 - cycles[-1] / sum(cycles)


def between_ends(axis: Dimension) -> Floats:
    """Where the cost of each value of a numeric axis lies, from 0 at the lowest to 1."""
    values = np.array(axis.coordinates, dtype=float)
    if all(path.endswith(("copies", "copy_number_cv")) for path in axis.paths):
        if values.min() == 0:  # any other value brings all the work of a factor, or of its noise
            return (values > 0).astype(float)
        values = np.log(values)
    return (values - values.min()) / np.ptp(values)


# The time of one model


def _point_seconds(model: Model) -> float:
    """To validate and build one point's model. From "many points"."""
    factors, states = len(model.settings.factors), len(model.architecture.states)
    interactions = len(model.settings.interactions) * (5000 + states)
    return 1e-9 * (180_000 + 35_000 * factors + interactions)


def _steps(model: Model, record: Collection[str], replicates: int) -> list[_Step]:
    """All that a point may share with others. Every model has the same steps, in one order."""
    repeated = [
        step._replace(seconds=replicates * step.seconds) for step in _replicate_steps(model, record)
    ]
    return _point_steps(model) + repeated


def _point_steps(model: Model) -> list[_Step]:
    """What a point needs once, whatever its replicates. From "ensemble of 5,000" and "records"."""
    factors, states = len(model.settings.factors), model.architecture.states
    layout = 100_000 + 50_000 * factors
    library = 300_000 + 100 * len(model.wild_type)
    enumeration = 1000 * len(states) * len(states.species)
    return [
        _Step(1e-9 * layout, model.layout),
        _Step(1e-9 * library, model.mutagenesis.key),
        _Step(1e-9 * enumeration, states),
    ]


def _replicate_steps(model: Model, record: Collection[str]) -> list[_Step]:
    """What a dataset needs beside `dataset_seconds`, and may share. From "new libraries"."""
    settings, sizes, library = model.settings, _Sizes.of(model), model.mutagenesis.key
    batch, cloning = batch_size(model), Cloning.of(settings)
    # A library that is too large to keep is drawn for each use in each batch.
    draws, most = 1, math.inf
    if not _is_kept(model):
        draws = 3 if "sites" in record else 2
        most = batch
    fixed, scanning = (_scaled_sites(model, scan) for scan in (False, True))
    memo = MEMO_SIZE / 2 / len(settings.factors)
    # As `simulation.batch` groups datasets, and `Architecture.p_bounds` stacks them.
    kind = library, settings.analysis, tuple(model.layout.region_ends.items()), cloning
    family = library, fixed, scanning, model.architecture.states, *settings.interactions.items()
    stack = max(1, min(STACK_NUMBERS // sizes.variants, batch))
    stacked_calls = _plain_calls(model.architecture.states) if _is_stacked(model) else 0
    return [
        _Step(1e-9 * draws * _drawing_ns(model, sizes), library, most),
        _Step(1e-9 * _fixed_energies_ns(sizes, len(fixed)), (library, fixed), most, memo),
        _Step(1e-9 * _scanning_ns(model, sizes), (library, scanning), most, memo),
        _Step(1e-9 * _cloning_ns(model, sizes), (library, cloning)),
        _Step(1e-9 * _misreading_ns(sizes), (library, cloning), most),
        _Step(1e-9 * _batch_ns(sizes, record), kind, batch),
        _Step(1e-9 * stacked_calls * sizes.blocks * _CALL_NS, family, stack, kept=1),
    ]


def dataset_seconds(model: Model, record: Collection[str]) -> float:
    """To simulate and analyse one dataset on a library that is already drawn."""
    sizes = _Sizes.of(model)
    binding, readout = _binding_ns(model, sizes), _readout_ns(model, sizes)
    total = binding + readout + _footprint_ns(model, sizes, record)
    if "sites" in record:
        search = _search_ns(model, sizes)
        total += search
        if "found" in record:
            # `Replicate.twin` binds twice, and reads out once more.
            twin = 2 * binding + 2 * readout + search
            if not _is_kept(model):
                twin += 1e9 * library_seconds(model)
            total += 30_000 * len(model.settings.factors) + _twins(model) * twin
    return 1e-9 * total


def library_seconds(model: Model) -> float:
    """To draw one library, and find its energies."""
    sizes = _Sizes.of(model)
    fixed = _fixed_energies_ns(sizes, len(_scaled_sites(model, scan=False)))
    return 1e-9 * (_drawing_ns(model, sizes) + fixed + _scanning_ns(model, sizes))


def table_seconds(model: Model) -> float:
    """To make one dataset's table, for users' metrics. What they do with it is unknown.

    `simulation.export` simulates the dataset again, and spells out its sequences. From "metric".
    """
    sizes = _Sizes.of(model)
    barcodes = _cloning_ns(model, sizes) + _misreading_ns(sizes)
    counts = _binding_ns(model, sizes) + _readout_ns(model, sizes)
    spelling = sizes.sequences * (100 + 2 * sizes.length + 5 * sizes.recorded_slots)
    frame = 500_000 + 200 * sizes.barcodes
    return library_seconds(model) + 1e-9 * (barcodes + counts + spelling + frame)


def _pcr_seconds(model: Model) -> float:
    """The part of `dataset_seconds` that is PCR: a binomial draw for each barcode and cycle."""
    barcodes = model.mutagenesis.size * model.settings.library.barcodes
    return 1e-9 * model.settings.readout.pcr_cycles * (10_000 + 80 * barcodes)


def _drawing_ns(model: Model, sizes: _Sizes) -> float:
    """`Mutagenesis.draw`, for every block. From each kind of library and spectrum."""
    library, slots = model.mutagenesis, sizes.slots
    block, variant = 50_000.0, 0.0
    if isinstance(library, Listed):
        variant = 2 * sizes.length + 10 * slots
    elif isinstance(library, Tiles):
        variant = 25 * slots
    elif isinstance(library, RandomMutagenesis) and _draws_by_weight(library):
        position = 20 if library.fixed else 6
        variant = position * library.mutable.size + 25 * slots
    elif isinstance(library, RandomMutagenesis):
        # Floyd's method compares each pick with the earlier ones.
        block += 8000 * slots
        variant = 6 * slots + 0.05 * slots**2
    return 50_000 + sizes.blocks * block + sizes.variants * variant


def _fixed_energies_ns(sizes: _Sizes, sites: int) -> float:
    """`binding.energy`: a table of costs, and one pass over the slots. From "swept start"."""
    block = sites * (25_000 + 10 * sizes.length) + 2 * _CALL_NS * sizes.slots
    variant = sizes.slots * (1 + 0.5 * sites) + 8 * sites
    return sizes.blocks * block + sizes.variants * variant


def _scanning_ns(model: Model, sizes: _Sizes) -> float:
    """The same for every offset of the factors that scan. From "scan"."""
    sites = [model.layout.sites[name] for name in model.architecture.present]
    offsets = sum(sizes.length - len(site.matrix) + 1 for site in sites if site.scan)
    block = 3000 + 4 * sizes.length + 60 * sizes.slots
    variant = 8 + 0.6 * sizes.slots
    return offsets * (sizes.blocks * block + sizes.variants * variant)


def _binding_ns(model: Model, sizes: _Sizes) -> float:
    """`Architecture.p_bound`. From the cases named for their states, and "copy_number_cv"."""
    settings, states = model.settings, model.architecture.states
    species = len(states.species)
    total = 0.0
    if settings.copy_number_cv:
        total += sizes.blocks * 40_000 + sizes.variants * 8 * species
    if _is_stacked(model):  # its calls are among `_replicate_steps`
        return total + _plain_calls(states) * sizes.variants * _NUMBER_NS
    if settings.drive:
        return total + _kinetics_ns(model, sizes)
    if _is_plain(model):
        total += _plain_calls(states) * sizes.pass_ns
    else:
        state = 4 + 0.3 * species
        total += sizes.blocks * 50_000 + sizes.variants * (state * len(states) + 3 * species)
    if settings.promoter_copies is not None:
        total += _titration_ns(model, sizes)
    return total


def _titration_ns(model: Model, sizes: _Sizes) -> float:
    """Rounds of `binding.depletion`, and steps of Newton's method for the variants that are left.

    The counts of both are typical ones for each `_coupling`. From "titration".
    """
    states, factors = model.architecture.states, len(model.architecture.present)
    coupling = _coupling(model)
    depletion, by_newton = 0.0, 1.0
    if _is_plain(model):
        rounds = 4 if factors > 1 else 1
        depletion = rounds * factors * (_plain_calls(states) + 15) * sizes.pass_ns
        by_newton = min(coupling / 0.1, 1)  # at this rate, 12 rounds reach the tolerance
    steps = 5 + 8 * coupling
    hessian = len(states) * (5 + 0.15 * factors**2)
    elimination = 8 * factors**2
    step = sizes.blocks * (40 + 12 * factors) * _CALL_NS + sizes.variants * (hessian + elimination)
    return depletion + by_newton * steps * step


def _coupling(model: Model) -> float:
    """From 0 to 1: the share of its error that a round of `binding.depletion` leaves.

    That is the rate of Gauss-Seidel iteration, which is about the summed squared correlations in
    a row of the Hessian of `binding.titration`. It is taken on the wild type.
    """
    architecture, promoters = model.architecture, model.settings.promoter_copies or 0
    copies = np.array([model.settings.factors[name].copies for name in architecture.present])
    if np.count_nonzero(copies < 10 * promoters) < 2:  # it takes two that can run short
        return 0.0
    try:
        log_on, energies = architecture.wild_type_terms()
    except SettingError:  # the job will report it
        return 1.0
    states = architecture.states
    shares = equilibrium.probabilities(states, architecture.interactions, log_on - energies)[:, 0]
    held = states.occupancy @ (architecture.owners[:, None] == np.arange(copies.size))
    occupancy = shares @ held
    departures = held - occupancy
    covariance = promoters * (departures.T * shares) @ departures
    free = np.maximum(copies - promoters * occupancy, 1e-9)
    diagonal = covariance.diagonal() + free
    squared_correlations = covariance**2 / np.outer(diagonal, diagonal)
    np.fill_diagonal(squared_correlations, 0)
    return min(float(squared_correlations.sum(axis=1).max()), 1.0)


def _kinetics_ns(model: Model, sizes: _Sizes) -> float:
    """`kinetics.steady_state`: a product and a sum for each detour. From "drive"."""
    states = model.architecture.states
    detours, transitions = _detours(states), 2 * len(states.edges)
    pieces = sizes.blocks * math.ceil(sizes.block / max(1, CELLS // len(states) ** 2))
    by_logarithms = 2 * (len(states) - 1) * _largest_log_rate(model) >= SAFE_EXPONENT
    detour = 20 if by_logarithms else 1.5  # np.logaddexp, or np.add
    calls = 40 + 2 * detours + 8 * transitions
    variant = detour * (detours + transitions) + 4 * transitions
    return pieces * calls * _CALL_NS + sizes.variants * variant


@lru_cache(maxsize=256)
def _detours(states: States) -> int:
    """Pairs of neighbours that are joined as each state is taken out: of the order of states³."""
    neighbours: list[set[int]] = [set() for _ in range(len(states))]
    for edge in states.edges:
        neighbours[edge.bound].add(edge.unbound)
        neighbours[edge.unbound].add(edge.bound)
    detours = 0
    for last in reversed(range(len(states))):
        left = {state for state in neighbours[last] if state < last}
        detours += len(left) * (len(left) - 1)
        for state in left:
            neighbours[state] |= left
    return detours


def _largest_log_rate(model: Model) -> float:
    """About the largest |ln rate| of `kinetics.log_rates`, over a block's variants."""
    settings, largest = model.settings, 0.0
    share = model.mutagenesis.mutations / len(model.wild_type)
    for name in model.architecture.present:
        factor, site = settings.factors[name], model.layout.sites[name]
        pairs = [
            energy for pair, energy in settings.interactions.items() if name in pair.split("+")
        ]
        strongest = factor.energy + sum(min(energy, 0) for energy in pairs)
        mutation = factor.matrix_scale * float(np.abs(site.matrix).mean()) * 4 / 3
        weakest = factor.energy + mutation * _poisson_maximum(share * len(site.matrix))
        binding = math.log(factor.copies) - math.log(settings.nonspecific_sites)
        if factor.induction:  # the rarer form binds more slowly
            binding -= abs(factor.induction.epsilon_ai)
        drives = (0, *settings.drive.values())
        rates = binding, strongest + min(drives), weakest + max(drives)
        largest = max(largest, *map(abs, rates))
    return largest


def _cloning_ns(model: Model, sizes: _Sizes) -> float:
    """`Barcodes`, with the draws that its datasets share. From each assay's "new libraries"."""
    readout = model.settings.readout
    total = 40_000 + 10 * sizes.barcodes
    if model.settings.is_real:
        total += 80_000 + 30 * sizes.variants + 20 * sizes.barcodes
    if readout.sort_bins:
        total += 2_000_000  # the pilot
    elif readout.depth is not None:
        total += 40_000 + 40 * sizes.barcodes
    if sizes.errors:
        total += 200_000 + 60 * (sizes.variants + sizes.barcodes) + 300 * sizes.errors
    return total


def _misreading_ns(sizes: _Sizes) -> float:
    """`Misreads.of`, which copies the mutations and edits them. From "error_rate"."""
    if not sizes.errors:
        return 0.0
    return 100_000 + 6 * sizes.sequences * sizes.recorded_slots + 5 * sizes.errors * sizes.slots


def _readout_ns(model: Model, sizes: _Sizes) -> float:
    """`Sequencer.read_out`, chiefly its random draws. From each assay's "shared library"."""
    readout = model.settings.readout
    if model.noise_free_scale is not None:
        return 3 * sizes.variants
    poisson = 40_000 + 40 * sizes.barcodes
    total = 50_000 + 20 * sizes.barcodes + 1e9 * _pcr_seconds(model)
    if readout.sort_bins:
        gates = 350_000  # sorting the pilot
        each_bin = 15_000 + 15 * sizes.variants + 40 * sizes.barcodes
        return total + gates + readout.sort_bins * each_bin
    if readout.depth is not None:
        total += poisson
    if readout.reads_per_molecule > 1:
        total += 2 * poisson
    if readout.sampled_fraction is not None:
        total += 60_000 + 300 * sizes.barcodes
    return total


def _batch_ns(sizes: _Sizes, record: Collection[str]) -> float:
    """To turn a library into a sparse matrix: for a batch's footprints, and for its calls."""
    mutations = sizes.sequences * sizes.recorded_slots
    blocks = math.ceil(sizes.sequences / block_size(sizes.length))
    total = 100_000 + blocks * (50_000 + 2 * _CALL_NS * sizes.recorded_slots) + 4 * mutations
    if "sites" in record:
        total += 10 * mutations
    return total


def _footprint_ns(model: Model, sizes: _Sizes, record: Collection[str]) -> float:
    """`analysis.footprint` and `metrics`. From "shift_matrix", "bases", "median" and "bins"."""
    analysis, rows = model.settings.analysis, _tallied_rows(model)
    binning = 5.0
    if analysis.bins > 2:
        binning += 8 + 8 * math.log2(analysis.bins)
    elif analysis.threshold == "median":
        binning += 5
    sums = rows * (2 + 0.4 * sizes.recorded_slots)
    cells = analysis.bins * sizes.length * _bases_apart(model, record)
    smoothing = min(analysis.smoothing, 2 * sizes.length) * sizes.length
    return 10_000 + sizes.sequences * (binning + sums) + cells * (40 + 2 * sizes.blocks) + smoothing


def _search_ns(model: Model, sizes: _Sizes) -> float:
    """`Scorer.search`: a covariance of all positions, and a refit at each step. From "sites"."""
    mutations = model.mutagenesis.mutations + sizes.errors / sizes.barcodes
    # Each step takes a piece of a site, and a larger library shows more pieces: 8 steps for the
    # 62 bp of `simple_repression` with 5,000 variants. Weak sites take fewer.
    covered = np.zeros(sizes.length, dtype=bool)
    for name in model.architecture.present:
        covered[model.layout.sites[name].span] = True
    steps = 1 + int(covered.sum()) / 16 * math.log10(1 + sizes.variants / 60)
    step = 500_000 + 1000 * sizes.length + sizes.sequences * (200 + 5 * mutations)
    covariance = sizes.length**2 * (30 + 0.02 * sizes.sequences)
    total = 2_000_000 + 100 * sizes.barcodes + 20 * sizes.sequences * mutations
    if sizes.errors or model.mutagenesis.clustered:  # `merge_near_copies`
        total += sizes.sequences * (400 + 20 * mutations)
    return total + covariance + steps * step


def _twins(model: Model) -> float:
    """About how many factors `Scorer` sets beside a twin: those within the reach of another."""
    sites = [model.layout.sites[name] for name in model.architecture.present]
    reach = np.zeros((len(sites), len(model.wild_type)), dtype=bool)
    for row, site in zip(reach, sites, strict=True):
        row[slice(None) if site.scan or model.mutagenesis.clustered else site.span] = True
    contested = reach.sum(axis=0) > 1
    # A factor with no call needs no twin, and it takes about 1,000 variants a factor to call most.
    detected = min(model.mutagenesis.size / (1000 * len(model.settings.factors)), 0.8)
    return detected * sum(float(contested[site.span].mean()) for site in sites)


# Memory


def _window_points(plan: Plan) -> int:
    """The points that `cube.values` simulates together."""
    fitting = WINDOW_BYTES // (plan.dataset_bytes * plan.grid.replicates)
    return max(1, min(fitting, WINDOW_POINTS, plan.grid.points))


def memory_mb(corners: Sequence[Model], plan: Plan) -> int:
    """The most that any job of a sweep holds at once: a shard, or the gathering of its cube."""
    grid = plan.grid
    window = min(WINDOW_BYTES, _window_points(plan) * grid.replicates * plan.dataset_bytes)
    # One window is written while the next is read, as bytes and then as an array. From "cube".
    gathering = 5 * window
    # A sweep that has grown reads its earlier cube.
    variables = [8 * math.prod(shape) for shape in plan.shapes.values()]
    earlier = sum(min(grid.datasets * size, _CHUNK_CACHE_BYTES) for size in variables)
    # A shard still holds one variable of the window before.
    before = min(window, grid.datasets * plan.dataset_bytes - window)
    results = window + before * max(variables) / plan.dataset_bytes
    variety = _Variety.of(corners)
    simulating = max(
        _models_bytes(model, plan, variety)
        + _library_bytes(model, plan, variety)
        + _uncollected_bytes(model, plan, variety)
        + _arrays_bytes(model, plan, variety)
        for model in corners
    )
    held = _plan_bytes(plan) + max(gathering, results + earlier + _MEMORY_MARGIN * simulating)
    imported = _PYTHON_MB + (_PANDAS_MB if plan.metrics else 0)
    return math.ceil(imported + held / 1e6)


class _Variety(NamedTuple):
    """Whether a grid has several of each. `energies` is of those on one library."""

    libraries: bool
    layouts: bool
    energies: bool

    @classmethod
    def of(cls, corners: Sequence[Model]) -> "_Variety":
        libraries = {model.mutagenesis.key for model in corners}
        energies = {
            (model.mutagenesis.key, _scaled_sites(model, False), _scaled_sites(model, True))
            for model in corners
        }
        layouts = {model.layout for model in corners}
        return cls(len(libraries) > 1, len(layouts) > 1, len(energies) > len(libraries))


def _plan_bytes(plan: Plan) -> float:
    """As text and as objects, and again in the cube's attributes. From "records" and "ensemble"."""
    inputs = plan.inputs
    text = json.dumps([plan.config, inputs.promoters, inputs.matrices, inputs.libraries])
    values = text.count(",")
    return 6 * len(text) + 150 * values


def _models_bytes(model: Model, plan: Plan, variety: _Variety) -> float:
    """A window's models, and what is cached of earlier ones. From "many points"."""
    sizes, states = _Sizes.of(model), model.architecture.states
    factors, species = len(model.settings.factors), len(states.species)
    each = 8000 + 2500 * factors + 8 * len(states)
    if model.settings.promoter_copies is not None and _is_plain(model):
        each += 100 * factors * len(states)  # `Depletion` sorts the states for each factor
    library = 2000 + 100 * sizes.length
    unpacking = 0
    if isinstance(model.mutagenesis, Listed):
        library += sizes.variants * sizes.length
        unpacking = 3 * sizes.variants * sizes.length
    matrices = sum(site.matrix.nbytes for site in model.layout.sites.values())
    layout = 2000 + 1000 * factors + sizes.length + matrices
    cached = min(plan.grid.points, KEPT_LAYOUTS)
    libraries = library * (cached if variety.libraries else 1)
    layouts = layout * (cached if variety.layouts else 1)
    enumeration = len(states) * (800 + 16 * species)
    return _window_points(plan) * each + libraries + unpacking + layouts + enumeration


def _library_bytes(model: Model, plan: Plan, variety: _Variety) -> float:
    """What a `Replicate` keeps. From "250,000 variants" and "swept"."""
    sizes, factors = _Sizes.of(model), len(model.settings.factors)
    # Each site has energies, their Boltzmann factors, and perhaps noise in its copies.
    memo = 3 * factors
    if variety.energies:
        memo = min(memo * _window_points(plan), MEMO_SIZE + memo)
    variants = sizes.variants if _is_kept(model) else sizes.block
    if variety.libraries and not _is_kept(model):  # a smaller one, between the corners, may be
        variants = int(KEPT_NUMBERS / (model.mutagenesis.mutations + MEMO_SIZE))
    total = 8 * variants * (sizes.slots + memo)
    if sizes.errors:
        recorded = sizes.sequences * variants / sizes.variants
        total += 8 * recorded * sizes.recorded_slots
    return total


def _uncollected_bytes(model: Model, plan: Plan, variety: _Variety) -> float:
    """A `Replicate` with misreads refers to itself, and so stays until a garbage collection.

    In "sparse_reg_seq", at most 18 of 30 were alive at once, 31 of 300, and 49 of 8,000.
    """
    sizes, grid = _Sizes.of(model), plan.grid
    if not sizes.errors:
        return 0.0
    drawn = grid.datasets if variety.libraries or plan.metrics else grid.replicates
    if plan.metrics:  # each table draws its library again
        drawn *= 2
    uncollected = min(drawn - 1, 4 * math.log2(drawn))
    barcodes = 45 * sizes.barcodes + 20 * sizes.errors
    return uncollected * (_library_bytes(model, plan, variety) + barcodes)


def _arrays_bytes(model: Model, plan: Plan, variety: _Variety) -> float:
    """What is held while a batch of datasets is simulated and analysed."""
    sizes, record = _Sizes.of(model), plan.grid.sweep["record"]
    total = _block_bytes(model, sizes) + _readout_bytes(model, sizes)
    total += _footprint_bytes(model, sizes, plan)
    if "sites" in record:
        total += _search_bytes(model, sizes) * (1.5 if "found" in record else 1)
    if plan.metrics:
        total += _library_bytes(model, plan, variety) + _readout_bytes(model, sizes)
        total += sizes.sequences * (60 + sizes.length) + 100 * sizes.barcodes
    return total


def _block_bytes(model: Model, sizes: _Sizes) -> float:
    """The most that drawing, or binding, needs for one block. From "spectrum" and "states"."""
    library, states = model.mutagenesis, len(model.architecture.states)
    drawing = 40 * sizes.block * sizes.recorded_slots
    if isinstance(library, RandomMutagenesis) and _draws_by_weight(library):
        drawing += 18 * sizes.block * library.mutable.size
    scanning = 0
    if _scaled_sites(model, scan=True):
        offsets_at_once = 32
        scanning = 8 * offsets_at_once * (4 * sizes.block + 12 * sizes.length)
    cells = sizes.block * (states**2 if model.settings.drive else states)
    copies = 4 if model.settings.promoter_copies is not None else 2
    return max(drawing, scanning, 8 * copies * min(cells, CELLS))


def _readout_bytes(model: Model, sizes: _Sizes) -> float:
    """Two datasets' `Counts`, as the last is held while the next is made. From "1,000,000"."""
    columns = model.settings.readout.sort_bins or 2
    total = 60.0 * sizes.sequences
    if model.noise_free_scale is None:
        total += sizes.barcodes * (50 + 30 * columns)
    if sizes.errors:
        total += 60 * (sizes.variants + sizes.barcodes) + 80 * sizes.errors
    if model.settings.readout.error_rate > 0.049:  # `rng.choice` then lists every base
        total += 8 * sizes.barcodes * sizes.length
    return total


def _footprint_bytes(model: Model, sizes: _Sizes, plan: Plan) -> float:
    """A batch's rows, and the tallies that wait to be finished. From "bins" and "bases"."""
    analysis, most = model.settings.analysis, batch_size(model)
    batch = min(most, _window_points(plan))
    rows = batch * _tallied_rows(model)
    if not _is_kept(model):
        rows += batch  # `p_bound` of all
    if _has_dropouts(model):
        rows += _tallied_rows(model)
    waiting = min(batch + most // 4, plan.grid.datasets)
    cells = analysis.bins * sizes.length * _bases_apart(model, plan.grid.sweep["record"])
    return 8 * rows * sizes.sequences + sizes.sequences * analysis.bins + 64 * waiting * cells


def _search_bytes(model: Model, sizes: _Sizes) -> float:
    """Sparse matrices of the mutations, the basis, and covariances of positions. From "sites"."""
    mutations = model.mutagenesis.mutations + sizes.errors / sizes.barcodes
    basis = 400 + 50 * len(model.settings.factors)
    return sizes.sequences * (40 * mutations + basis) + 60 * sizes.barcodes + 28 * sizes.length**2


# Which way the code takes


def _is_kept(model: Model) -> bool:
    """Whether a `Replicate` keeps its library, rather than draw it at each use."""
    library = model.mutagenesis
    return library.size * (library.mutations + MEMO_SIZE) <= KEPT_NUMBERS


def _is_plain(model: Model) -> bool:
    """Whether `Architecture` multiplies weights, rather than work on logarithms."""
    settings = model.settings
    return not (settings.drive or settings.loops) and len(model.architecture.states) <= FEW_STATES


def _is_stacked(model: Model) -> bool:
    """Whether neighbouring points can be rows of one array."""
    settings = model.settings
    alone = settings.copy_number_cv or settings.promoter_copies is not None
    return _is_plain(model) and model.noise_free_scale is not None and not alone


def _has_dropouts(model: Model) -> bool:
    readout = model.settings.readout
    thinned = readout.depth is not None or readout.sampled_fraction is not None
    return thinned or readout.error_rate > 0


@lru_cache(maxsize=256)
def _plain_calls(states: States) -> int:
    """Of NumPy, in `equilibrium.p_bound`: one for each species in each state, and a few more."""
    return sum(map(len, states.bound)) + len(states) // 2 + len(states.species) + 2


def _tallied_rows(model: Model) -> int:
    return model.settings.analysis.bins - 1 + int(_has_dropouts(model))


def _bases_apart(model: Model, record: Collection[str]) -> int:
    return 4 if "shift_matrix" in record or model.settings.analysis.alphabet == "bases" else 1


def _scaled_sites(model: Model, scan: bool) -> tuple[Hashable, ...]:
    """What a block keeps energies by, for the factors that scan or for those that do not."""
    factors = ((name, model.settings.factors[name]) for name in model.architecture.present)
    return tuple(
        (model.layout.sites[name], factor.matrix_scale)
        for name, factor in factors
        if factor.scan == scan
    )


@lru_cache(maxsize=256)
def _draws_by_weight(library: RandomMutagenesis) -> bool:
    """Whether it draws a number for every position, rather than one for each mutation."""
    chances = library.rows[library.rows > 0]
    uneven = np.ptp(library.weights) > 0 or np.ptp(chances) > 0
    return bool(uneven) or library.mutations > FEW_MUTATIONS


@lru_cache(maxsize=256)
def _slots(library: Mutagenesis) -> float:
    """A block is as wide as its variant with the most mutations."""
    if isinstance(library, Listed):
        return int(np.count_nonzero(library.bases != library.wild_type, axis=1).max())
    if isinstance(library, Tiles):
        return library.width
    if isinstance(library, RandomMutagenesis) and not library.fixed:
        return _poisson_maximum(library.mutations)
    return library.mutations


def _poisson_maximum(mean: float) -> float:
    """About the largest of a few thousand Poisson counts."""
    return mean + 4 * math.sqrt(mean) + 1 if mean else 0
