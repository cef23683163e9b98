"""Simulate the datasets that a shard is named for, but for those that the sweep's cube has."""

from mprasweep.errors import InputError
from mprasweep.outputs import CUBE, folder_of
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.sweep.cube import shard
from mprasweep.sweep.grid.plan import Plan

with arguments() as (file, path):
    plan = Plan.read(file)
    if plan.digest != path.parent.name:
        raise InputError(f"a later run has changed {file}, so this shard is no longer wanted")
    shard.write(plan, path, folder_of(file) / CUBE.format(sweep=file.stem))
