"""results/explorer.html: one offline page, with its data, figures and plotting library inside."""

import base64
import html
import itertools
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from mprasweep.analysis.metrics import smooth
from mprasweep.outputs import CLAIMS, CUBE, FIGURE
from mprasweep.plots.pages.assembly import assemble, packed
from mprasweep.simulation.layout import layout_of
from mprasweep.sweep.cube.credit import credit
from mprasweep.sweep.cube.reading import open_cube, own_metrics, recipe
from mprasweep.sweep.cube.summary import (
    is_logarithmic,
    is_numeric,
    over_replicates,
    thinned,
    varied_along,
    with_numeric_cases,
)

# Numbers kept of one sweep's mean footprints. A larger grid is thinned, and the page says so.
_MOST_NUMBERS = 400_000
# What a point counts for in a sweep with no footprints, where it has only its metrics.
_METRIC_NUMBERS = 40
_LABELS = {"signal": "Signal (bits)", "snr": "Signal-to-noise ratio"}


def explorer_page(contents: dict[str, Any], results: Path) -> str:
    sweeps = [_sweep(open_cube(results / CUBE.format(sweep=n)), n) for n in contents["sweeps"]]
    figures = [_figure(results / FIGURE.format(figure=n), text) for n, text in contents["figures"]]
    claims = (results / CLAIMS).read_text(encoding="utf-8") if contents["claims"] else ""
    files = Path(__file__).with_name("explorer.html"), Path(__file__).with_name("explorer.js")
    return assemble(*files, sweeps, FIGURES="\n".join(figures), CLAIMS=_claims(claims))


def _sweep(cube: xr.Dataset, name: str) -> dict[str, Any]:
    cube = with_numeric_cases(cube)
    length = cube.sizes.get("position", _METRIC_NUMBERS)
    places = thinned(cube, _MOST_NUMBERS // length)
    shown, metrics = cube.isel(places), {}
    for metric in ("signal", "snr", *own_metrics(cube)):
        mean, deviation = over_replicates(cube[metric], places)
        metrics[metric] = {
            "label": _LABELS.get(metric, metric),
            "by_region": "region" in mean.dims,
            "mean": packed(mean.to_numpy()),
            "sd": packed(deviation.to_numpy()),
        }
    sweep = {
        "name": name,
        "title": cube.attrs["title"],
        "credit": credit(cube),
        "replicates": cube.sizes["replicate"],
        "thinned": shown.sizes != cube.sizes,
        "regions": cube["region"].values.tolist(),
        "axes": [_axis(shown[axis]) | _sampled(shown, axis) for axis in places],
        "metrics": list(metrics.items()),
    }
    return sweep | (_footprints(cube, places) if "information" in cube else {})


def _axis(axis: xr.DataArray) -> dict[str, Any]:
    label, unit = axis.attrs["long_name"], axis.attrs["units"]
    return {
        "label": label if unit == "1" else f"{label} ({unit})",
        "values": [value if value == value else None for value in axis.values.tolist()],
        "numeric": is_numeric(axis),
        "log": is_logarithmic(axis) and bool(axis.min() > 0),
    }


def _sampled(cube: xr.Dataset, axis: str) -> dict[str, Any]:
    """The settings of a sampled axis, each of which gets a scatter in place of a slider."""
    if "sampling" not in cube[axis].attrs:
        return {}
    settings = (cube[name] for name in varied_along(cube, axis) if is_numeric(cube[name]))
    return {"settings": [_axis(each) | {"log": each.attrs["scale"] == "log"} for each in settings]}


def _footprints(cube: xr.Dataset, places: dict[str, np.ndarray]) -> dict[str, Any]:
    """Each point's mean footprint, smoothed, and which of the distinct sets of regions it has."""
    bits, shifts = (
        over_replicates(cube[name], places)[0].to_numpy().reshape(-1, cube.sizes["position"])
        for name in ("information", "expression_shift")
    )
    layouts: dict[str, int] = {}
    shown = []
    grid, inputs = recipe(cube)
    for point, index in enumerate(itertools.product(*places.values())):
        settings = grid.settings(index)
        own, width = ~np.isnan(bits[point]), settings.analysis.smoothing
        # The sign carries the colour: positive where mutations raise expression.
        sign = np.where(smooth(shifts[point, own], width) > 0, 1, -1)
        bits[point, own] = sign * smooth(bits[point, own], width)
        ends = json.dumps(list(layout_of(settings, inputs).region_ends.items()))
        shown.append(layouts.setdefault(ends, len(layouts)))
    return {
        "positions": cube["position"].values.tolist(),
        "footprints": packed(bits),
        "layouts": [json.loads(ends) for ends in layouts],
        "layout_of": shown,
    }


def _figure(path: Path, caption: str) -> str:
    image, text = base64.b64encode(path.read_bytes()).decode(), html.escape(caption)
    return (
        f'<figure><img loading="lazy" alt="{text}" src="data:image/png;base64,{image}">'
        f"<figcaption><b>{html.escape(path.stem)}</b> {text}</figcaption></figure>"
    )


def _claims(markdown: str) -> str:
    """The paragraphs and the one table of claims.md."""
    blocks = []
    for block in html.escape(markdown).split("\n\n")[1:]:
        for mark, tag in ((r"\*\*", "b"), (r"\*", "i"), ("`", "code")):
            block = re.sub(f"{mark}(.+?){mark}", rf"<{tag}>\1</{tag}>", block)
        if block.startswith("|"):
            rows = [
                line.strip("| ").split(" | ") for line in block.splitlines() if "|---" not in line
            ]
            cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
            blocks.append(f"<table><tr>{'</tr><tr>'.join(cells)}</tr></table>")
        else:
            blocks.append(f"<p>{block}</p>")
    return "\n".join(blocks)
