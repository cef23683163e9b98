"""From the design sweep's cube: advice, a table and a figure."""

from mprasweep.cube.reading import open_cube
from mprasweep.design.power import Power
from mprasweep.files.atomic import write_text
from mprasweep.jobs.script import arguments
from mprasweep.plots.page import save
from mprasweep.plots.power import draw_power

with arguments() as (cube, wanted, advice, table, *figures):
    power = Power.of(open_cube(cube), float(str(wanted)))
    write_text(table, power.table())
    save(draw_power(power), *figures)
    write_text(advice, power.advice())
