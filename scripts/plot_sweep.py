"""Plot any sweep from its cube."""

from mprasweep.cube.reading import Cube
from mprasweep.drawing.overview import plot_sweep
from mprasweep.jobs.script import arguments

with arguments() as (cube, plot):
    plot_sweep(Cube(cube), plot)
