"""Write a cube's metrics as a tidy CSV file."""

from mprasweep.pipeline.jobs.script import arguments
from mprasweep.sweep.cube.reading import open_cube
from mprasweep.sweep.cube.table import write_table

with arguments() as (cube, table):
    write_table(open_cube(cube), table)
