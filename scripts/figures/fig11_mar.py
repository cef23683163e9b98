"""The mar promoter's footprint, simulated and, with the published data, measured."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, smoothed
from mprasweep.plots.footprints import footprint
from mprasweep.plots.page import Page
from mprasweep.schema.scenario import SMOOTHING

NAMES = {"fis": "Fis", "marA": "MarA", "marR1": "MarR (1)", "marR2": "MarR (2)"}


def draw(cubes: dict[str, xr.Dataset], measured: dict[str, list[float]] | None = None) -> Figure:
    simulated = footprint_at(cubes["mar"])
    regions = {NAMES.get(name, name): ends for name, ends in simulated.attrs["regions"].items()}
    examples = {"Simulated, with illustrative parameters": simulated}
    if measured:
        signed = xr.DataArray(measured["signed_information"], {"position": measured["position"]})
        real = xr.Dataset({"information": abs(signed), "expression_shift": -signed})
        real = smoothed(real, SMOOTHING)
        examples = {"Measured by Reg-Seq (Ireland et al. 2020)": real} | examples
    reach = np.concatenate([example["position"] for example in examples.values()])

    with Page(52 * len(examples), cubes["mar"]) as page:
        rows = page.body.rows(*[1] * len(examples))
        for row, (title, example) in zip(rows, examples.items(), strict=True):
            box = page.panel(row, title, lettered=len(examples) > 1)
            footprint(
                page, box, example.assign_attrs(regions=regions), span=(reach.min(), reach.max())
            )
        if not measured:
            page.note(
                "This is not the paper's figure, which is measured, and in which Fis and MarA are"
                " lost in noise. DATA=published adds it."
            )
    return page.figure
