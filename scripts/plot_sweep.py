"""Plot any sweep from its cube."""

from mprasweep.pipeline.jobs.script import arguments, collect_seldom
from mprasweep.plots.page import save
from mprasweep.plots.sweep import plot_sweep
from mprasweep.sweep.cube.reading import open_cube

collect_seldom()
with arguments() as (cube, plot):
    save(plot_sweep(open_cube(cube)), plot)
