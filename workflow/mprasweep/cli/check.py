"""`mprasweep check`."""

import sys
from argparse import Namespace

from mprasweep.config.load import Configuration
from mprasweep.errors import warn
from mprasweep.grid import cost
from mprasweep.grid.partition import partition
from mprasweep.jobs.project import Project
from mprasweep.simulation.description import describe, warnings_about
from mprasweep.simulation.model import Model

_TABLE_ROW_BYTES = 90


def check(options: Namespace) -> None:
    configuration = Configuration.of(options.file, data=options.data or None)
    project = Project(configuration)
    project.warn()
    rows = [["sweep", "datasets", "jobs", "on SLURM", "core time", "disk", "memory", "grid"]]
    for name in [*project.sweeps, *(project.trials if project.designs else ())]:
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
    if len(rows) > 1:
        _print_table(rows)
        print("Jobs are those that simulate. Time, disk and memory are estimates.")
    designed = (
        [trial.sweep.scenario for trial in project.trials.values()] if project.designs else []
    )
    swept = [
        configuration.config.sweeps[name].scenario for name in configuration.own_names("sweeps")
    ]
    for name in dict.fromkeys(
        filter(None, [*configuration.own_names("scenarios"), *swept, *designed])
    ):
        _show(name, configuration.model(name))
    print(f"\n{options.file or 'The paper'} is valid.")


def _show(name: str, model: Model) -> None:
    """What was understood of a scenario's wild type."""
    factors = describe(model)
    first, last = model.layout.positions[[0, -1]]
    level = model.architecture.p_bound(model.architecture.unmutated)[0]
    print(f"\n{name}: positions {first}..{last}, wild-type p_bound {level:.3g}")
    rows = [["  factor", "place", "strand", "occupancy", "fold change without", "bases"]]
    for each in factors:
        numbers = (
            f"{each.first}..{each.last}",
            each.strand,
            f"{each.occupancy:.3g}",
            f"{each.without:.3g}",
        )
        rows.append([f"  {each.name}", *numbers, each.bases])
    _print_table(rows)
    for each in factors:
        if each.hexamers:
            print(f"  {each.name}: {each.hexamers}")
    sys.stdout.flush()  # so that the warnings follow, also in a file
    for warning in warnings_about(model, factors):
        warn(f"scenarios.{name}: {warning}")


def _print_table(rows: list[list[str]]) -> None:
    """Text at either end, and numbers between."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *numbers, last in rows:
        aligned = (cell.rjust(width) for cell, width in zip(numbers, widths[1:], strict=False))
        print(first.ljust(widths[0]), *aligned, last, sep="  ")


def _duration(seconds: float) -> str:
    unit, length = next(
        (u, n) for u, n in (("h", 3600), ("min", 60), ("s", 1)) if seconds > 2 * n or n == 1
    )
    return f"{max(1, seconds / length):,.0f} {unit}"


def _size(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(1, size / 1e6):.0f} MB"
