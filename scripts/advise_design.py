"""From the cubes of a design, or by searching: advice, a table and a figure."""

from mprasweep.files.atomic import write_text
from mprasweep.lab.design.advice import answer
from mprasweep.lab.design.discovery import DiscoveryPower
from mprasweep.lab.design.discovery_advice import discovery_advice
from mprasweep.lab.design.search import search, write_searched
from mprasweep.lab.design.sweeps import DESIGN
from mprasweep.outputs import DISCOVERY, POWER, POWER_NOISIER, SEARCHED, folder_of
from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.plots.discovery import plot_discovery
from mprasweep.plots.page import save
from mprasweep.plots.power import plot_power

with arguments() as (plan, page, table, pdf, png, *_):
    given = DrawingInputs(plan)
    cubes, asked = given.cubes, given.fields
    folder = folder_of(plan)
    for of_an_earlier_design in (DISCOVERY, POWER, POWER_NOISIER, SEARCHED):
        (folder / of_an_earlier_design).unlink(missing_ok=True)
    if asked.get("discover"):
        shares = DiscoveryPower.of(cubes[DESIGN], asked)
        write_text(table, shares.table.to_csv(index=False, lineterminator="\n"))
        figure, advice = plot_discovery(shares), discovery_advice(shares, asked["discover"])
    else:
        if asked["search"]:
            write_searched(cubes := search(asked), folder / SEARCHED)
        power, noisier, advice = answer(cubes, asked)
        write_text(table, power.csv())
        if noisier is not None:
            write_text(folder / POWER_NOISIER, noisier.csv())
        figure = plot_power(power)
    save(figure, pdf, png)
    write_text(page, advice)
