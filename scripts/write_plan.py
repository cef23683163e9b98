"""Write a plan from its draft, after putting aside the results that it displaces."""

from mprasweep.pipeline.jobs.plans import publish
from mprasweep.pipeline.jobs.script import arguments

with arguments() as (draft, plan):
    publish(draft, plan)
