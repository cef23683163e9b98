"""Plot any sweep from its cube."""

from mprasweep.drawing.overview import plot_sweep
from mprasweep.jobs.script import arguments
from mprasweep.sweep.results import Cube

with arguments() as (cube, plot):
    plot_sweep(Cube(cube), plot)
