"""Simulate the datasets that a shard file is named for, by the plan that lies beside it."""

from mprasweep.cube import shard
from mprasweep.grid.plan import Plan
from mprasweep.jobs.script import arguments

with arguments() as (path,):
    shard.write(Plan.read(path.with_name("plan.json")), path)
