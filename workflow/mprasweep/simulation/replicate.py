"""One replicate of a library: the random draws that all models using that library share."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from mprasweep.arrays import Bools, Floats
from mprasweep.simulation.binding.energy import MEMO_SIZE
from mprasweep.simulation.library.mutagenesis import Mutagenesis
from mprasweep.simulation.library.variants import Block, Variants
from mprasweep.simulation.model import Model
from mprasweep.simulation.readout.counts import Counts, Sequencer, with_background
from mprasweep.simulation.readout.misreads import Misreads
from mprasweep.simulation.seeds import stream

# A library with more mutations and energies than this is redrawn, block by block, at each use.
KEPT_NUMBERS = 24_000_000
# In a stack of datasets: enough to spread the cost of calling NumPy. More are no quicker.
STACK_NUMBERS = 80_000
# Keeps the logarithm of no expression finite.
_DARKEST = 1e-300


def keeps_blocks(mutagenesis: Mutagenesis) -> bool:
    """Whether a `Replicate` keeps its library, rather than draw it at each use."""
    return mutagenesis.size * (mutagenesis.mutations + MEMO_SIZE) <= KEPT_NUMBERS


def _variants(mutagenesis: Mutagenesis, rng_for: Callable[[str], np.random.Generator]) -> Variants:
    """A library whose blocks are drawn when they are asked for."""

    @lru_cache(maxsize=None if keeps_blocks(mutagenesis) else 0)
    def block(start: int, stop: int) -> Block:
        return mutagenesis.draw(slice(start, stop), rng_for(f"library from {start}"))

    return Variants(
        mutagenesis.wild_type, mutagenesis.size, lambda span: block(span.start, span.stop)
    )


class Replicate:
    """No part is given one of its methods, as that cycle would keep the library alive."""

    def __init__(self, mutagenesis: Mutagenesis, seed: int, number: int) -> None:
        self._size, self._keeps_blocks = mutagenesis.size, keeps_blocks(mutagenesis)
        self._stream = partial(stream, seed, number, settings=mutagenesis.key)
        self.variants = _variants(mutagenesis, self._stream)
        self._sequencer = Sequencer(self._size, mutagenesis.wild_type.size, self._stream)
        self._recorded: tuple[Misreads, Variants] | None = None

    def recorded(self, model: Model) -> Variants:
        """The sequences that a model's counts are of: the variants, and any misread copies."""
        if not model.settings.readout.error_rate:
            return self.variants
        misreads = self._sequencer.barcodes(model.settings).misreads
        assert misreads is not None
        if self._recorded is None or self._recorded[0] is not misreads:
            self._recorded = misreads, misreads.of(self.variants, self._keeps_blocks)
        return self._recorded[1]

    def counts(self, models: Sequence[Model]) -> Iterator[Counts]:
        """The dataset of each model, in turn."""
        for model, (p_bound,) in zip(models, self._p_bounds([[m] for m in models]), strict=True):
            yield self._sequencer.read_out(p_bound, model.settings)

    def expressions(self, models: Sequence[Model]) -> Iterator[tuple[Floats, Bools | None]]:
        """The expression and the `kept` of the same datasets.

        Noise-free neighbours of one scale come together, as the rows of a stack.
        """
        stacks = []
        for scale, alike in itertools.groupby(models, lambda model: model.noise_free_scale):
            run, step = list(alike), 1 if scale is None else max(1, STACK_NUMBERS // self._size)
            stacks += [run[start : start + step] for start in range(0, len(run), step)]
        for stack, p_bounds in zip(stacks, self._p_bounds(stacks), strict=True):
            p_bound = p_bounds if len(stack) > 1 else p_bounds[0]
            counts = self._sequencer.read_out(p_bound, stack[0].settings)
            yield counts.expression(), counts.kept

    def twin(self, model: Model, factor: str, counts: Counts) -> tuple[Counts, Floats]:
        """The dataset `counts` as it would be if no mutation changed how `factor` binds.

        With it comes (variants,) ln of each variant's expression over its twin's.
        """
        sites = model.architecture.sites | {factor: model.architecture.sites[factor].blind}
        blind = replace(model, architecture=replace(model.architecture, sites=sites))
        pair = [p_bound for (p_bound,) in self._p_bounds([[model], [blind]])]
        background = model.settings.readout.background
        own, twin = (np.log(with_background(each, background) + _DARKEST) for each in pair)
        return self._sequencer.read_out(pair[1], model.settings, like=counts), own - twin

    def _p_bounds(self, stacks: list[list[Model]]) -> Iterator[Floats]:
        """For each stack, (models, variants)."""
        if self._keeps_blocks:
            # One stack at a time, so that its arrays stay in the processor's cache.
            blocks = list(self.variants)
            for stack in stacks:
                parts = [self._on_block(stack, span, block) for span, block in blocks]
                yield parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
        else:
            p_bounds = [np.empty((len(stack), self._size)) for stack in stacks]
            for span, block in self.variants:
                for stack, each in zip(stacks, p_bounds, strict=True):
                    each[:, span] = self._on_block(stack, span, block)
            yield from p_bounds

    def _on_block(self, stack: list[Model], span: slice, block: Block) -> Floats:
        return np.array([self._p_bound(model, span, block) for model in stack])

    def _p_bound(self, model: Model, span: slice, block: Block) -> Floats:
        if not model.settings.copy_number_cv:
            return model.architecture.p_bound(block)
        for name in model.architecture.proteins:
            if name not in block.memo:
                rng = self._stream(f"copies of {name} from {span.start}")
                block.memo[name] = rng.standard_normal(block.size)
        noise = np.array([block.memo[name] for name in model.architecture.proteins])
        return model.architecture.p_bound(block, noise)
