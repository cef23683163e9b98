"""Write a cube's metrics as a tidy CSV file."""

from mprasweep.cube.reading import open_cube
from mprasweep.cube.table import write_table
from mprasweep.jobs.script import arguments

with arguments() as (cube, table):
    write_table(open_cube(cube), table)
