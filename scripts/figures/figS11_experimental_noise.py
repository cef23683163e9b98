"""Signal-to-noise ratio under PCR, and under sampling of the transcripts."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.paper.signals import by_region
from mprasweep.plots import shapes, style
from mprasweep.plots.curves import curves, mark
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page

STEPS = {
    "Transcripts": "in proportion to DNA\ncopies and $p_\\mathrm{bound}$",
    "PCR": "each cycle copies a molecule\nwith probability {efficiency}",
    "Sampling": "a share of the transcripts is\ndrawn; unseen variants leave",
    "Footprint": "from the variants\nthat remain",
}
REGIONS = "minus35", "minus10", "repressor"
CYCLES, SHARE = 30, 0.005


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    pcr, sampling = cubes["pcr"], cubes["sampling"]
    with Page(134, *cubes.values()) as page:
        top, bottom = page.body.rows(26, 108)
        efficiency = str(scenario_at(pcr).settings.readout.pcr_efficiency)
        rooms = (
            page.panel(top, "Where the experiment adds noise")
            .inset(top=1, bottom=3)
            .columns(1, 1, 1, 1)
        )
        for room, (step, text) in zip(rooms, STEPS.items(), strict=True):
            box, noisy = room.inset(left=3, right=3), step in ("PCR", "Sampling")
            shapes.block(page, box, "#FBE9CF" if noisy else style.PALE, rounding=1.5)
            x, y = box.x + box.width / 2, box.y + box.height / 2
            page.text(x, y - 4.5, step, ha="center", weight="bold")
            page.text(x, y + 2.5, text.replace("{efficiency}", efficiency), ha="center", size=6.5)
            if room is not rooms[0]:
                shapes.arrow(page, (box.x - 5.3, y), (box.x - 0.7, y))

        left, right = bottom.columns(2, 3)
        b, c = left.rows(1, 1)
        ratios = by_region(pcr, "snr", *REGIONS)
        ax = curves(page, page.panel(b), ratios, "PCR cycles", style.SNR)
        mark(ax, ratios["repressor"], 0, CYCLES)
        ratios = by_region(sampling, "snr", *REGIONS)
        ax = curves(page, page.panel(c), ratios, "Share of transcripts sampled", style.SNR)
        mark(ax, ratios["repressor"], SHARE, first=3)

        examples = {
            "No experimental noise": footprint_at(pcr, cycles=0),
            f"{CYCLES} PCR cycles": footprint_at(pcr, cycles=CYCLES),
            f"{SHARE:.1%} of transcripts sampled": footprint_at(sampling, share=SHARE),
        }
        footprints(page, page.panel(right), examples, first=1, shared=True, crop=True)
        page.note("The paper's panel C plots running means, and so is smoother.")
    return page.figure
