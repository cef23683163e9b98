"""Write a plan from its draft, after putting aside the results that it displaces."""

from mprasweep.jobs.plans import publish
from mprasweep.jobs.script import arguments

with arguments() as (draft, plan):
    publish(draft, plan)
