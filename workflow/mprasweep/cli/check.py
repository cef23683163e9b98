"""`mprasweep check`."""

from argparse import Namespace

from mprasweep.config.load import Configuration
from mprasweep.grid import cost
from mprasweep.grid.partition import partition
from mprasweep.jobs.project import Project

_TABLE_ROW_BYTES = 90


def check(options: Namespace) -> None:
    configuration = Configuration(
        [options.file] if options.file else [], {"data": options.data} if options.data else {}
    )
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
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *numbers, sides_shown in rows:
        aligned = (cell.rjust(width) for cell, width in zip(numbers, widths[1:], strict=False))
        print(name.ljust(widths[0]), *aligned, sides_shown, sep="  ")
    print(f"\n{options.file or 'The paper'} is valid. Jobs are shards; the rest are estimates.")


def _duration(seconds: float) -> str:
    unit, length = next(
        (u, n) for u, n in (("h", 3600), ("min", 60), ("s", 1)) if seconds > 2 * n or n == 1
    )
    return f"{max(1, seconds / length):,.0f} {unit}"


def _size(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{max(1, size / 1e6):.0f} MB"
