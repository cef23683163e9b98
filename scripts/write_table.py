"""Write a cube's metrics as a tidy CSV file."""

from mprasweep.jobs.script import arguments
from mprasweep.sweep.table import write_table

with arguments() as (cube, table):
    write_table(cube, table)
