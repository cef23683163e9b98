"""Gather a plan's shards, given by the last dataset of each, into a cube."""

from itertools import pairwise

from mprasweep.outputs import SHARDS, folder_of
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.sweep.cube import gather as cube
from mprasweep.sweep.cube import shard
from mprasweep.sweep.grid.plan import Plan

with arguments() as (file, lasts, path):
    plan = Plan.read(file)
    folder = folder_of(file) / SHARDS.format(sweep=file.stem, digest=plan.digest)
    cuts = [0, *(int(last) + 1 for last in str(lasts).split(","))]
    shards = [folder / shard.file_name(range(*ends)) for ends in pairwise(cuts)]
    cube.remove_stale(shards, path)
    cube.gather(plan, shards, path)
