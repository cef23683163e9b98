"""From microstates to the weights of a constitutive promoter."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.figures import Box, Model, Page, promoter, shapes, style

SITES, PROMOTER, RNAPS, MICROSTATES = 24, 12, 5, 4
NS, S, N = r"\varepsilon^\mathrm{NS}", r"\varepsilon^\mathrm{S}", r"N_\mathrm{NS}"
TABLE = {
    "Energy": (rf"$P\,{NS}$", rf"$(P-1)\,{NS} + {S}$"),
    "Multiplicity": (
        rf"$\dfrac{{{N}!}}{{P!\,({N}-P)!}} \approx \dfrac{{{N}^P}}{{P!}}$",
        rf"$\dfrac{{{N}!}}{{(P-1)!\,({N}-P+1)!}} \approx \dfrac{{{N}^{{P-1}}}}{{(P-1)!}}$",
    ),
    "Relative weight": ("$1$", rf"$\dfrac{{P}}{{{N}}}\,e^{{-({S} - {NS})}}$"),
}


def draw(cubes: dict[str, xr.Dataset], scenarios: dict[str, Model]) -> Figure:
    model = scenarios["constitutive"]
    with Page(104) as page:
        top, bottom = page.body.rows(50, 54)

        box = page.panel(top, "A microstate is one way to place the RNAPs on the genome")
        rng, elsewhere = np.random.default_rng(0), np.delete(np.arange(SITES), PROMOTER)
        for i, row in enumerate(box.inset(24, 5, 26, 3).rows(*[1] * MICROSTATES)):
            bound = i >= MICROSTATES / 2
            taken = [*rng.choice(elsewhere, RNAPS - bound, replace=False), *[PROMOTER] * bound]
            for site, room in enumerate(row.inset(top=3, bottom=1).columns(*[1] * SITES)):
                shapes.block(page, room, "#BFDCEC" if site == PROMOTER else "white", style.GREY)
                if site in taken:
                    shapes.disc(
                        page,
                        (room.x + room.width / 2, room.y + room.height / 2),
                        1.7,
                        style.BLUE,
                        "none",
                    )
            page.text(box.x + 2, row.y + 5.7, f"Microstate {i + 1}")
            page.text(
                row.x + row.width + 2, row.y + 5.7, "promoter bound" if bound else "promoter empty"
            )
        page.text(
            row.x + row.width * (PROMOTER + 0.5) / SITES, box.y + 5.5, "promoter", ha="center"
        )

        box = page.panel(bottom, "Summing the microstates of each state").inset(2, 2, 2)
        columns = box.columns(1, 0.8, 1.4, 0.8)
        shapes.line(
            page, (box.x, box.y + 4), (box.x + box.width, box.y + 4), colour=style.GREY, width=0.4
        )
        for column, title in zip(columns, ["State", *TABLE], strict=True):
            page.text(column.x, box.y + 2, title, color=style.SLATE)
        for state in (0, 1):
            y, rnap = box.y + 12 + 14 * state, list(model.architecture.states.species)[:state]
            promoter(page, Box(box.x, y - 4, 30, 7), model, rnap, transcribing=bool(state))
            for column, cells in zip(columns[1:], TABLE.values(), strict=True):
                page.text(column.x, y, cells[state], size=7.5)
        settings, factor = model.settings, model.settings.factors["rnap"]
        weight = factor.copies / settings.nonspecific_sites * np.exp(-factor.energy)
        page.text(
            box.x,
            box.y + 39,
            f"With $P$ = {factor.copies:,.10g} RNAPs,"
            f" ${N}$ = {settings.nonspecific_sites:,.10g} sites"
            f" and ${S} - {NS}$ = {style.number(factor.energy, 6)} {style.KBT},"
            f" the bound state weighs {style.number(weight, 2)}.",
        )
        page.note("NS: a non-specific site; S: the promoter. The state with an arrow transcribes.")
    return page.figure
