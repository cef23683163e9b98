"""Simulate the datasets that a shard file is named for, by the plan that lies beside it."""

from mprasweep.jobs.script import arguments
from mprasweep.sweep import shard
from mprasweep.sweep.plan import Plan

with arguments() as (path,):
    shard.write(Plan.read(path.with_name("plan.json")), path)
