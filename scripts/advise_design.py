"""From the design sweep's cube: advice, a table and a figure."""

from mprasweep.cube.reading import Cube
from mprasweep.design.power import Power
from mprasweep.files.atomic import write_text
from mprasweep.jobs.script import arguments
from mprasweep.plots.power import draw_power

with arguments() as (cube, wanted, advice, table, *figures):
    power = Power.of(Cube(cube), float(str(wanted)))
    write_text(table, power.table())
    draw_power(power, *figures)
    write_text(advice, power.advice())
