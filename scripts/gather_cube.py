"""Gather a folder's shards, given by the last dataset of each, into a cube."""

from itertools import pairwise

from mprasweep.cube import gather as cube
from mprasweep.cube import shard
from mprasweep.grid.plan import Plan
from mprasweep.jobs.script import arguments

with arguments() as (folder, lasts, path):
    cuts = [0, *(int(last) + 1 for last in str(lasts).split(","))]
    shards = [folder / shard.file_name(range(*ends)) for ends in pairwise(cuts)]
    cube.remove_stale(shards, path)
    cube.gather(Plan.read(folder / "plan.json"), shards, path)
