"""Which experiment to run."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mprasweep import outputs
from mprasweep.api.calls import expect, public
from mprasweep.api.options import WORKFLOW, plain
from mprasweep.api.scenarios import configuration_of
from mprasweep.api.workflows import launch, overrides_of
from mprasweep.errors import InputError
from mprasweep.lab.design.sweeps import DESIGN
from mprasweep.pipeline.jobs.drawings import DrawingJobs
from mprasweep.pipeline.jobs.project import Project
from mprasweep.pipeline.runner.start import Outcome
from mprasweep.progress import progress as show_progress

if TYPE_CHECKING:
    from mprasweep.api.results import Design, Discovery


@public(
    WORKFLOW,
    changes="Keys of the config to change, by dotted path, such as `design.sizes`.",
    out="A folder in place of ./results.",
)
def run_design(
    design: Mapping[str, Any] | str | Path | None = None,
    *,
    scenario: str | None = None,
    assay: str | None = None,
    power: float | None = None,
    config: str | Path | None = None,
    changes: Mapping[str, Any] | None = None,
    seed: int | None = None,
    data: str | Path | None = None,
    out: str | Path | None = None,
    progress: bool = True,
    **options: Any,
) -> "Design | Discovery | None":
    """Find the smallest library, and its mutation rate and depth, that reveals every site.

    It works in memory on one core. With `out` or any of Snakemake's options it runs the workflow,
    which uses every core or a cluster, and keeps its work for the next call.

    Args:
        design: The keys of a config's `design` section; or a config file, such as a fitted.yaml.
        scenario: The scenario's name, in place of the key `scenario`.

    Returns:
        The `advice`, the `chosen` design, `power` as in power.csv, and a `plot()`; with `discover`,
        `discovery` in place of `power`. None after a dry run.

    Example:
        >>> grid = {"sizes": [30, 1000], "mutation_rates": [0.1], "depths": [20], "replicates": 40}
        >>> design = mprasweep.run_design(grid, scenario="constitutive")
        >>> design.chosen["size"] == 1000
        True
    """
    expect(design, Mapping | str | Path | None, "a design's settings as a dict, or a config's path")
    keys = plain(design) if isinstance(design, Mapping) else {}
    if config and isinstance(design, str | Path):
        raise InputError("two config files are given; keep one, and give the design as a dict")
    config = design if isinstance(design, str | Path) else config
    keys |= overrides_of(None, scenario=scenario, assay=assay, power=power)
    expect(keys.get("scenario"), str | None, "a scenario's name, with its file as --config")
    overrides = overrides_of(changes, design=keys, paper=False, seed=seed, data=data)
    if not (out or options):
        return _in_memory(Project(configuration_of(config, **overrides)), config, progress)
    plan = outputs.PLAN.format(name=DESIGN)
    outcome = launch(config, overrides, [DESIGN, f"{outputs.RESULTS}/{plan}"], out, options)
    if not outcome.built:
        return None

    import xarray as xr  # a dry run does not wait for it

    from mprasweep.sweep.cube.reading import open_cube

    folder = outcome.folder
    asked = json.loads((folder / plan).read_bytes())
    cubes = {n: open_cube(folder / outputs.CUBE.format(sweep=n)).load() for n in asked["sweeps"]}
    for name in asked.get("plans", ()):
        cubes[name] = xr.load_dataset(folder / outputs.SEARCHED, group=name, engine="netcdf4")
    if file := next((str(f) for f in outcome.files if f.name == asked.get("file")), None):
        asked["file"] = file  # by its path, the advice's command runs from here
    return _result(cubes, asked, outcome)


def _in_memory(project: Project, config: str | Path | None, progress: bool) -> "Design | Discovery":
    from mprasweep.lab.design.search import search
    from mprasweep.sweep.cube.in_memory import simulate_cube

    project.check()
    project.warn()
    asked = DrawingJobs(project).design_plan() | {"file": str(config or "")}
    plans = {name: project.planned(name).plan for name in asked["sweeps"]}
    total = sum(plan.grid.datasets for plan in plans.values())
    with show_progress("datasets", total or None, progress) as step:
        cubes = {name: simulate_cube(plan, step) for name, plan in plans.items()}
        return _result(cubes or search(asked, step), asked)


def _result(
    cubes: dict[str, Any], asked: dict[str, Any], run: Outcome | None = None
) -> "Design | Discovery":
    from mprasweep.api.results import Design, Discovery

    return (Discovery if asked.get("discover") else Design)(cubes, asked, run)
