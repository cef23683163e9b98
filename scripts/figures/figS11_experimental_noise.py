"""Signal-to-noise ratio under PCR, and under sampling of the transcripts."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import shapes, style

STEPS = {
    "Transcripts": "in proportion to DNA\ncopies and $p_\\mathrm{bound}$",
    "PCR": "each cycle copies a molecule\nwith probability {efficiency}",
    "Sampling": "a share of the transcripts is\ndrawn; unseen variants leave",
    "Footprint": "from the variants\nthat remain",
}
CYCLES = 0, 30


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    pcr, sampling = cubes["pcr"], cubes["sampling"]
    cycles, share = fig.pick(pcr["cycles"], *CYCLES), sampling["share"].min().item()
    with fig.Page(134, *cubes.values()) as page:
        top, bottom = page.body.rows(26, 108)
        box = page.panel(top, "Where the experiment adds noise")
        _steps(page, box, fig.scenario_at(pcr).settings.readout.pcr_efficiency)

        left, right = bottom.columns(2, 3)
        b, c = left.rows(1, 1)
        ratios = fig.by_region(pcr, "snr")
        ax = fig.curves(page, page.panel(b), ratios, ylabel=style.SNR)
        fig.mark(ax, ratios["repressor"], *cycles)
        ratios = fig.by_region(sampling, "snr")
        ax = fig.curves(page, page.panel(c), ratios, ylabel=style.SNR)
        fig.mark(ax, ratios["repressor"], share, first=len(cycles) + 1)

        examples = fig.examples(pcr, "cycles", cycles) | fig.examples(sampling, "share", [share])
        fig.footprints(page, page.panel(right), examples, first=1, shared=True, crop=True)
        page.note("The paper's panel C plots running means, and so is smoother.")
    return page.figure


def _steps(page: fig.Page, box: fig.Box, efficiency: float) -> None:
    rooms = box.inset(top=1, bottom=3).columns(1, 1, 1, 1)
    for room, (step, text) in zip(rooms, STEPS.items(), strict=True):
        inner, noisy = room.inset(left=3, right=3), step in ("PCR", "Sampling")
        shapes.block(page, inner, "#FBE9CF" if noisy else style.PALE, rounding=1.5)
        x, y = inner.x + inner.width / 2, inner.y + inner.height / 2
        page.text(x, y - 4.5, step, ha="center", weight="bold")
        words = text.replace("{efficiency}", f"{efficiency:g}")
        page.text(x, y + 2.5, words, ha="center", size=6.5)
        if room is not rooms[0]:
            shapes.arrow(page, (inner.x - 5.3, y), (inner.x - 0.7, y))
