"""Footprints of several architectures under extrinsic noise."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig

MOST = 12


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["noisy_architectures"]
    examples = fig.examples(cube, "architecture", fig.pick(cube["architecture"], count=MOST))
    cvs = [fig.scenario_at(example).settings.copy_number_cv for example in examples.values()]
    rows, alike = (len(examples) + 1) // 2, len(set(cvs)) == 1
    with fig.Page(42 * rows, cube) as page:
        for box, title, cv in zip(page.body.grid(rows, 2), examples, cvs, strict=False):
            box = page.panel(box, title if alike else f"{title}, CV {cv:g}")
            fig.footprint(page, box, examples[title])
        page.note(
            f"Coefficient of variation {cvs[0]:g}." if alike else "CV: coefficient of variation."
        )
        page.note_any_cut(len(examples), cube.sizes["architecture"], "architectures", "")
    return page.figure
