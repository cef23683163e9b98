"""A sweep in one call."""

import dataclasses
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xarray as xr

from mprasweep.api.calls import expect, public
from mprasweep.api.options import plain
from mprasweep.api.scenarios import configuration_of
from mprasweep.errors import InputError, suggest, warn
from mprasweep.progress import progress as show_progress
from mprasweep.schema.config import Sweep
from mprasweep.schema.validation import validate
from mprasweep.sweep.cube import sensitivity as indices
from mprasweep.sweep.cube.in_memory import simulate_cube
from mprasweep.sweep.grid.planner import plan_sweep

_NAME = "sweep"


@public()
def run_sweep(
    sweep: Mapping[str, Any] | str,
    *,
    seed: int | None = None,
    data: str | Path | None = None,
    config: str | Path | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """The cube that the workflow would write, made in memory on one core.

    Args:
        sweep: The keys of an entry of `sweeps` in a config, or the name of one. Its `metrics` may
            be functions.

    Returns:
        `signal`, `noise`, `snr` and all that the sweep records, by each axis and `replicate`.

    Example:
        >>> axes = {"copies": {"path": "factors.repressor.copies", "values": [0, 10, 100]}}
        >>> cube = mprasweep.run_sweep({"scenario": "simple_repression", "axes": axes})
        >>> cube["snr"].dims
        ('copies', 'replicate', 'region')
    """
    expect(sweep, Mapping | str, "a sweep's settings as a dict, or its name")
    configuration = configuration_of(config, seed=seed, data=data)
    functions = {}
    if isinstance(sweep, str):
        name, sweeps = sweep, configuration.config.sweeps
        if name not in sweeps:
            raise InputError(f"there is no sweep '{name}'. {suggest(name, sweeps)}")
        with configuration.naming_the_file():
            planned = plan_sweep(configuration, name, sweeps[name], f"sweeps.{name}")
    else:
        written = plain(sweep)
        if isinstance(metrics := written.get("metrics"), dict):
            functions = {name: each for name, each in metrics.items() if callable(each)}
            # A function's name is checked as if it came from a file.
            written["metrics"] = metrics | dict.fromkeys(functions, "given.py:function")
        settings = validate(Sweep, written, _NAME)
        from_files = {k: v for k, v in settings.metrics.items() if k not in functions}
        settings = settings.model_copy(update={"metrics": from_files})
        planned = plan_sweep(configuration, settings.scenario or _NAME, settings, _NAME)
    for warning in (*configuration.warnings, *planned.warnings):
        warn(warning)
    plan = dataclasses.replace(planned.plan, metrics=planned.plan.metrics | functions)
    with show_progress("datasets", plan.grid.datasets, progress) as advance:
        return simulate_cube(plan, advance)


@public()
def sensitivity(cube: xr.Dataset, variable: str = "snr") -> xr.Dataset:
    """Which settings decide a variable, from a sweep with an axis of `method: saltelli`.

    Args:
        cube: That sweep's. With several such axes, the first is taken.
        variable: Any of the cube's, your own metrics too. It is averaged over the replicates.

    Returns:
        By `setting`, and by the variable's other dimensions: `first`, the share of the variance
        that a setting explains alone, and `total`, which counts its interactions too. Their 95%
        intervals are `first_low` to `first_high`, and so on. `replicate_noise` is the share of one
        dataset's variance that is noise among replicates.

    Example:
        >>> vary = {
        ...     "copies": {"path": "factors.repressor.copies", "from": 1, "to": 99, "scale": "log"},
        ...     "scale": {"path": "readout.scale", "from": 1000, "to": 2000},
        ... }
        >>> axes = {"draw": {"samples": 32, "method": "saltelli", "vary": vary}}
        >>> sweep = {"scenario": "simple_repression", "axes": axes, "replicates": 2}
        >>> cube = mprasweep.run_sweep(sweep)
        >>> total = mprasweep.sensitivity(cube, "snr")["total"].sel(region="repressor")
        >>> total.idxmax().item()
        'copies'
    """
    expect(cube, xr.Dataset, "a cube, from run_sweep or xarray.open_dataset")
    return indices.sensitivity(cube, variable)
