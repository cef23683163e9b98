"""What a config means, and what it would cost."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from mprasweep.api.calls import public
from mprasweep.api.scenarios import configuration_of
from mprasweep.pipeline.jobs.project import Project
from mprasweep.simulation.description import Bound, describe, warnings_about
from mprasweep.simulation.model import Model
from mprasweep.sweep.grid import cost
from mprasweep.sweep.grid.partition import partition

_TABLE_ROW_BYTES = 90  # of a sweep's CSV file, with a few axes


@dataclass(frozen=True, repr=False)
class Check:
    """`text` has each sweep's cost and each scenario as it was understood."""

    text: str
    warnings: list[str]

    def __repr__(self) -> str:
        return "\n".join([self.text, *(f"warning: {each}" for each in self.warnings)])


@public(config="The file; by default, the paper's.")
def check_config(config: str | Path | None = None, *, data: str | Path | None = None) -> Check:
    """Validate a config, and say what its sweeps cost and how its promoters were understood.

    Args:

    Returns:
        That `text`, and `warnings` about the promoters.

    Example:
        >>> _ = mprasweep.write_starter("starter.yaml")
        >>> mprasweep.check_config("starter.yaml")
        sweep  ...starter.yaml is valid.
    """
    configuration = configuration_of(config, data=data)
    project = Project(configuration)
    project.check()
    project.warn()
    rows = [["sweep", "datasets", "jobs", "on SLURM", "core time", "disk", "memory", "grid"]]
    for name in [*project.sweeps, *(project.design_sweeps if project.designs else ())]:
        planned = project.planned(name)
        plan, grid, jobs = planned.plan, planned.plan.grid, len(partition(planned, cluster=False))
        # Shards, then the cube at about 0.8 of their size, then the table.
        disk = grid.datasets * (1.8 * plan.dataset_bytes + _TABLE_ROW_BYTES * len(plan.regions))
        sides = [
            f"{axis.name} {size:,}" for axis, size in zip(grid.dimensions, grid.shape, strict=True)
        ]
        rows.append(
            [
                name,
                f"{grid.datasets:,}",
                str(jobs),
                str(len(partition(planned, cluster=True))),
                _duration(planned.seconds.sum() + jobs * cost.START_SECONDS),
                _size(disk),
                _size(planned.memory_mb * 1e6),
                " × ".join([*sides, f"replicate {grid.replicates:,}"]),
            ]
        )
    note = "Jobs are those that simulate. Time, disk and memory are estimates."
    note += (
        " The design's search is one job, and simulates only a part of its grid." * project.searches
    )
    lines, warnings = [*_table(rows), note] if len(rows) > 1 else [], list[str]()
    designed = (
        [trial.sweep.scenario for trial in project.design_sweeps.values()]
        if project.designs
        else []
    )
    swept = [
        configuration.config.sweeps[name].scenario for name in configuration.own_names("sweeps")
    ]
    for name in dict.fromkeys(
        filter(None, [*configuration.own_names("scenarios"), *swept, *designed])
    ):
        factors = describe(model := configuration.example(name))
        lines += _understood(name, model, factors)
        warnings += [f"scenarios.{name}: {each}" for each in warnings_about(model, factors)]
    return Check("\n".join([*lines, f"\n{config or 'The paper'} is valid."]), warnings)


def _understood(name: str, model: Model, factors: list[Bound]) -> Iterator[str]:
    first, last = model.layout.positions[[0, -1]]
    level = model.architecture.p_bound(model.architecture.unmutated)[0]
    yield f"\n{name}: positions {first}..{last}, wild-type p_bound {level:.3g}"
    rows = [["  factor", "place", "strand", "occupancy", "fold change without", "bases"]]
    for each in factors:
        numbers = (
            f"{each.first}..{each.last}",
            each.strand,
            f"{each.occupancy:.3g}",
            f"{each.without:.3g}",
        )
        rows.append([f"  {each.name}", *numbers, each.bases])
    yield from _table(rows)
    yield from (f"  {each.name}: {each.hexamers}" for each in factors if each.hexamers)


def _table(rows: list[list[str]]) -> Iterator[str]:
    """Text at either end, and numbers between."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *numbers, last in rows:
        aligned = (cell.rjust(width) for cell, width in zip(numbers, widths[1:], strict=False))
        yield "  ".join([first.ljust(widths[0]), *aligned, last])


def _duration(seconds: float) -> str:
    unit, length = next(
        (u, n) for u, n in (("h", 3600), ("min", 60), ("s", 1)) if seconds > 2 * n or n == 1
    )
    return f"{max(1, seconds / length):,.0f} {unit}"


def _size(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(1, size / 1e6):.0f} MB"
