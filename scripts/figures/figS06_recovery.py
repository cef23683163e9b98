"""Recovering a weak site's signal at a low and a high mutation rate."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.cube.reading import footprint_at, scenario_at
from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import Page
from mprasweep.plots.style import KBT, number


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["recovery"]
    with Page(70, *cubes.values()) as page:
        cases = {
            case: scenario_at(cube, case=case).settings for case in cube["case"].values.tolist()
        }
        low = {
            f"RNAP binding energy {number(cases[case].factors['rnap'].energy)} {KBT}": case
            for case in ("low_rate", "low_rate_strong_rnap")
        }
        high = {
            f"Repressor's mutation costs × {cases[case].factors['repressor'].matrix_scale:g}": case
            for case in ("high_rate", "high_rate_mild_matrix")
        }
        for box, pair, first in zip(
            page.body.columns(1, 1), (low, high), ("low_rate", "high_rate"), strict=True
        ):
            title = f"Mutation rate {cases[first].library.mutation_rate}"
            examples = {label: footprint_at(cube, case=case) for label, case in pair.items()}
            footprints(page, page.panel(box, title), examples, shared=True, crop=True)
    return page.figure
