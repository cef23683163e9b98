"""The mar promoter's footprint, simulated and, with the published data, measured."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.paper.figures import measured_example

NAMES = {"fis": "Fis", "marA": "MarA", "marR1": "MarR (1)", "marR2": "MarR (2)"}


def draw(cubes: dict[str, xr.Dataset], measured: dict[str, Any] | None = None) -> Figure:
    examples = {"Simulated, with illustrative parameters": fig.footprint_at(cubes["mar"])}
    if measured:
        title = "Measured by Reg-Seq (Ireland et al. 2020)"
        examples = {title: measured_example(measured)} | examples
    positions = np.concatenate([example["position"] for example in examples.values()])
    span = positions.min(), positions.max()

    with fig.Page(52 * len(examples), cubes["mar"]) as page:
        rows = page.body.rows(*[1] * len(examples))
        for row, (title, example) in zip(rows, examples.items(), strict=True):
            box = page.panel(row, title, lettered=len(examples) > 1)
            named = {NAMES.get(name, name): ends for name, ends in example.attrs["regions"].items()}
            fig.footprint(page, box, example.assign_attrs(regions=named), span=span)
        if not measured:
            page.note(
                "This is not the paper's figure, which is measured, and in which Fis and MarA are"
                " lost in noise. DATA=published adds it."
            )
    return page.figure
