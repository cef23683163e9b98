"""Simulate the datasets that a shard is named for, but for those that the sweep's cube has."""

from mprasweep.cube import shard
from mprasweep.errors import InputError
from mprasweep.grid.plan import Plan
from mprasweep.jobs.script import arguments
from mprasweep.outputs import CUBE, folder_of

with arguments() as (file, path):
    plan = Plan.read(file)
    if plan.digest != path.parent.name:
        raise InputError(f"a later run has changed {file}, so this shard is no longer wanted")
    shard.write(plan, path, folder_of(file) / CUBE.format(sweep=file.stem))
