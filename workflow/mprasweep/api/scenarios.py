"""A scenario: by its name, or as a cell of a cube."""

import json
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mprasweep import dna
from mprasweep.api.calls import AS_COMMAND, expect, public
from mprasweep.arrays import Floats
from mprasweep.config.load import Configuration
from mprasweep.errors import InputError, suggest, warn
from mprasweep.files.yaml_file import parse_value
from mprasweep.schema.config import Config
from mprasweep.simulation.library.variants import Variants
from mprasweep.simulation.model import Model
from mprasweep.sweep.grid.points import Dimension

SCENARIO = "a scenario, from mprasweep.scenario(name)"


@public()
def scenario(
    name: str,
    changes: Mapping[str, Any] | None = None,
    *,
    data: str | Path | None = None,
    config: str | Path | None = None,
) -> Model:
    """A promoter, its factors and an experiment on it, ready to simulate.

    Args:
        name: A shipped scenario, such as `simple_repression`, or one of the file `config`.

    Returns:
        The scenario, with its `settings`, its `wild_type` and the index of its start site, `tss`.

    Example:
        >>> lac = mprasweep.scenario("simple_repression", {"factors.repressor.copies": 50})
        >>> lac.tss, len(lac.wild_type)
        (115, 160)
    """
    return named(configuration_of(config, data=data), name, changes)


@public()
def p_bound(scenario: Model, sequences: Sequence[str]) -> Floats:
    """The probability of transcription of each sequence, at the median copy numbers.

    Args:
        scenario: From `mprasweep.scenario`.
        sequences: One or more, each as long as its promoter.

    Returns:
        An array with a number for each sequence.

    Example:
        >>> free, repressed = map(mprasweep.scenario, ["constitutive", "simple_repression"])
        >>> mprasweep.p_bound(repressed, free.wild_type) < mprasweep.p_bound(free, free.wild_type)
        array([ True])
    """
    expect(scenario, Model, SCENARIO)
    sequences = [sequences] if isinstance(sequences, str) else list(sequences)
    length = len(scenario.wild_type)
    for i, sequence in enumerate(sequences):
        if len(sequence) != length:
            raise InputError(f"sequence {i} has {len(sequence)} bases; the promoter has {length}")
    bases = dna.encode_all(sequences, length)
    if (strangers := np.argwhere(bases == dna.NOT_A_BASE)).size:
        i, j = strangers[0]
        raise InputError(f"sequence {i} has '{sequences[i][j]}' at index {j}; use A, C, G and T")
    variants = Variants.from_bases(bases, scenario.architecture.wild_type)
    return np.concatenate([[], *(scenario.architecture.p_bound(block) for _, block in variants)])


def origin() -> str:
    """Where a setting comes from if no file has it."""
    return "the command line" if AS_COMMAND.get() else "the arguments"


def configuration_of(config: str | Path | None, **keys: Any) -> Configuration:
    """With those of the top-level `keys` that are not None."""
    if config and "=" in str(config) and not Path(config).exists():
        raise InputError(f"--config takes a file, and there is no {config}; set keys with --set")
    given = {key: value for key, value in keys.items() if value is not None}
    return Configuration([config] if config else [], given, origin())


def named(configuration: Configuration, name: str, changes: Mapping[str, Any] | None) -> Model:
    expect(name, str, "a scenario's name")
    if not configuration.files and name not in configuration.config.scenarios:
        hint = suggest(name, configuration.config.scenarios)
        raise InputError(f"no shipped scenario is '{name}'; for yours, add --config FILE. {hint}")
    model = configuration.model(name, changes)
    for warning in configuration.warnings_for(name, changes or {}, model):
        warn(warning)
    return model


def dataset_of(
    source: Any, seed: int | None, replicate: int, given: dict[str, Any]
) -> tuple[Model, int, int]:
    """The scenario, the seed and the replicate. `given` has the other options."""
    at = given.pop("at", {})
    if hasattr(source, "attrs") or str(source).endswith(".nc"):
        if any(given.values()) or seed is not None:
            raise InputError(
                "a cube fixes its own settings, data and seed; give only --at and --replicate"
            )
        return _cell(source, at, replicate)
    if at:
        raise InputError("--at picks a cell of a cube; to change a scenario, use --set")
    if isinstance(source, str):
        configuration = configuration_of(given.get("config"), data=given.get("data"), seed=seed)
        return (
            named(configuration, source, given.get("changes")),
            configuration.config.seed,
            replicate,
        )
    expect(source, Model, SCENARIO)
    if any(given.values()):
        raise InputError("only a scenario's name takes --set, --config and --data; give that")
    return source, Config().seed if seed is None else seed, replicate


def _cell(source: Any, at: dict[str, Any], replicate: int) -> tuple[Model, int, int]:
    from mprasweep.sweep.cube.reading import (
        open_cube,
        recipe,
    )  # a scenario does not wait for xarray

    name = "the cube" if hasattr(source, "attrs") else source
    cube = source if hasattr(source, "attrs") else open_cube(source)
    grid, inputs = recipe(cube)
    axes = {axis.name: axis for axis in grid.dimensions}
    if not str(replicate := at.pop("replicate", replicate)).isdecimal():
        raise InputError(f"--at: replicate is {replicate}; give a whole number, from 0")
    for axis in at.keys() - axes:
        raise InputError(f"{name}: there is no axis '{axis}'. {suggest(axis, axes)}")
    if int(replicate) >= grid.replicates:
        raise InputError(f"{name}: its replicates are 0 to {grid.replicates - 1}")
    index = [_place(axis, at, name) for axis in axes.values()]
    seed = json.loads(cube.attrs["config"])["seed"]
    return Model.build(grid.settings(index), inputs), seed, int(replicate)


def _place(axis: Dimension, at: dict[str, Any], cube: str) -> int:
    def spelt(value: Any) -> str:
        return json.dumps(value) if value is None or type(value) is bool else str(value)

    labels = [f"{each:g}" if axis.numeric else spelt(each) for each in axis.coordinates]
    if axis.name not in at:
        if len(labels) == 1:
            return 0
        raise InputError(f"{cube}: --at: give a value of {axis.name}. {suggest('', labels)}")
    text = spelt(at[axis.name])
    if axis.numeric and type(value := parse_value(text, axis.name)) in (int, float):
        nearest = min(axis.coordinates, key=lambda each: abs(each - value))
        # Plots show three digits, and those are enough where they fit one value only.
        rounded = [each for each in axis.coordinates if float(f"{each:.3g}") == value]
        if math.isclose(nearest, value, rel_tol=1e-5) or rounded == [nearest]:
            return axis.coordinates.index(nearest)
    if text not in labels:
        raise InputError(f"{cube}: {axis.name} is never {text}. {suggest('', labels)}")
    return labels.index(text)
