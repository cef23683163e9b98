"""From the cube of a Saltelli sweep: the indices of its variables, as a table and a picture."""

from mprasweep.files.atomic import write_text
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.plots.indices import plot_indices
from mprasweep.plots.page import save
from mprasweep.sweep.cube.reading import open_cube
from mprasweep.sweep.cube.sensitivity import every_index, index_table

with arguments() as (path, table, picture):
    indices = every_index(cube := open_cube(path))
    write_text(table, index_table(indices))
    save(plot_indices(indices, cube), picture)
