"""The Snakemake workflow, for sweeps that are large, kept, or run on a cluster."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from mprasweep import outputs
from mprasweep.api.calls import AS_COMMAND, public
from mprasweep.api.options import WORKFLOW
from mprasweep.api.scenarios import origin
from mprasweep.errors import InputError
from mprasweep.files.originals import refuse_to_overwrite
from mprasweep.pipeline.runner.request import Request
from mprasweep.pipeline.runner.start import Launch, Outcome, anchored
from mprasweep.schema.overlay import merge
from mprasweep.schema.scenario import Scenario


@public(
    WORKFLOW,
    out="A folder in place of ./results.",
    changes="Keys of the config to change, by dotted path, such as `sweeps.s.replicates`.",
)
def run_workflow(
    config: str | Path | None = None,
    targets: Sequence[str | Path] = (),
    *,
    out: str | Path | None = None,
    changes: Mapping[str, Any] | None = None,
    seed: int | None = None,
    data: str | Path | None = None,
    from_cube: str | Path | None = None,
    **options: Any,
) -> Outcome:
    """Build the cubes, tables, plots and figures of a config, or the paper's with none.

    Only what is out of date is built.

    Args:
        targets: Files to build, such as `results/cubes/my_sweep.nc`; by default, all.

    Returns:
        The `folder` of the results, whether they were `built`, and the number of `jobs` that ran.

    Example:
        >>> _ = open("my.yaml", "w").write("sweeps: {s: {scenario: mar, replicates: 2}}")
        >>> mprasweep.run_workflow("my.yaml", ["results/cubes/s.nc"])
        Ran 3 jobs.
        Ready: results/cubes/s.nc
    """
    named = [targets] if isinstance(targets, str | Path) else targets
    options["snakemake"] = [*map(str, named), *options.get("snakemake", ())]
    overrides = overrides_of(changes, seed=seed, data=data)
    cube = None if from_cube is None else str(Path(from_cube).absolute())
    return launch(config, overrides, [], out, options, cube=cube)


def overrides_of(changes: Mapping[str, Any] | None, **keys: Any) -> dict[str, Any]:
    """Those of the top-level `keys` that are not None, and then `changes`, as a config has them."""
    found = {key: value for key, value in keys.items() if value is not None}
    for path, value in (changes or {}).items():
        if path.partition(".")[0] in Scenario.model_fields:
            raise InputError(f"--set: {path} is a scenario's; write scenarios.NAME.{path}")
        outer, _, inner = path.partition(".set.")  # below `set`, a whole path is one key
        for key in reversed([*outer.split("."), *(["set", inner] if inner else [])]):
            value = {key: value}
        found = merge(found, value)
    if isinstance(found.get("data"), str):
        found["data"] = anchored(found["data"])
    return found


def launch(
    config: str | Path | None,
    overrides: dict[str, Any],
    rules: list[str],
    out: str | Path | None,
    options: dict[str, Any],
    cube: str | None = None,
    study: dict[str, Any] | None = None,
) -> Outcome:
    """`options` has those of `WORKFLOW`. `cube` and `study` are as in a `Request`."""
    refuse_to_overwrite([Path(out, outputs.EXPLORER)] if out else [])
    if slurm := {key: options[key] for key in ("account", "partition") if key in options}:
        overrides = merge(overrides, {"slurm": slurm})
    files = [str(config)] if config else []
    request = Request(files, overrides, origin(), cube, study, fork=not options.get("no_fork"))
    planned = Launch(
        request,
        options.get("snakemake", []),
        rules,
        None if out is None else Path(out),
        options.get("verbose", False),
    )
    return planned.in_this_process() if AS_COMMAND.get() else planned.apart()
