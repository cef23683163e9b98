"""Recovering a weak site's signal at a low and a high mutation rate."""

import xarray as xr
from matplotlib.figure import Figure

from mprasweep import figures as fig
from mprasweep.figures import style


def draw(cubes: dict[str, xr.Dataset]) -> Figure:
    cube = cubes["recovery"]
    cases = fig.pick(cube["case"], count=8)
    by_rate: dict[float, dict[str, xr.Dataset]] = {}
    for name, example in fig.examples(cube, "case", cases).items():
        rate = fig.scenario_at(example).settings.library.mutation_rate
        by_rate.setdefault(rate, {})[name] = example

    rows, most = (len(by_rate) + 1) // 2, max(map(len, by_rate.values()))
    with fig.Page(rows * (10 + 30 * most), cube) as page:
        for box, (rate, examples) in zip(page.body.grid(rows, 2), by_rate.items(), strict=False):
            titled = dict(zip(_titles(examples), examples.values(), strict=True))
            box = page.panel(box, f"Mutation rate {style.number(rate, 6)}")
            fig.footprints(page, box, titled, shared=True, crop=True)
        page.note_any_cut(len(cases), cube.sizes["case"], "cases", "")
    return page.figure


def _titles(examples: dict[str, xr.Dataset]) -> list[str]:
    """By the setting that tells the cases apart, if it is one of the paper's; or else by name."""
    factors = [fig.scenario_at(example).settings.factors for example in examples.values()]
    energies = [
        f"RNAP binding energy {style.number(each['rnap'].energy, 6)} {style.KBT}"
        for each in factors
    ]
    costs = [f"Repressor's mutation costs × {each['repressor'].matrix_scale:g}" for each in factors]
    distinct = (each for each in (energies, costs) if len(set(each)) == len(examples) > 1)
    return next(distinct, list(examples))
