"""Plot any sweep from its cube."""

from mprasweep.cube.reading import Cube
from mprasweep.jobs.script import arguments
from mprasweep.plots.overview import plot_sweep

with arguments() as (cube, plot):
    plot_sweep(Cube(cube), plot)
