"""results/explorer.html: one offline page, with its data, figures and plotting library inside."""

import base64
import html
import json
import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from mprasweep.analysis.metrics import smooth
from mprasweep.arrays import Floats
from mprasweep.cube.reading import Cube
from mprasweep.jobs.brief import credit

# Numbers kept of one sweep's mean footprints. A larger grid is thinned, and the page says so.
_MOST_NUMBERS = 400_000


def explorer_page(contents: dict[str, Any], results: Path) -> str:
    sweeps = [_sweep(Cube(results / "cubes" / f"{name}.nc"), name) for name in contents["sweeps"]]
    figures = [
        _figure(results / "figures" / f"{n}.png", caption) for n, caption in contents["figures"]
    ]
    claims = (results / "claims.md").read_text(encoding="utf-8") if contents["claims"] else ""
    parts = {
        # No `<` may stand in a script element, or a label could close it.
        "DATA": json.dumps(sweeps).replace("<", "\\u003c"),
        "FIGURES": "\n".join(figures),
        "CLAIMS": _claims(claims),
        "PLOTLY": _plotly(),
        "SCRIPT": Path(__file__).with_name("explorer.js").read_text(encoding="utf-8"),
    }
    page = Path(__file__).with_name("explorer.html").read_text(encoding="utf-8")
    return re.sub("@@([A-Z]+)@@", lambda slot: parts[slot[1]], page)


def _plotly() -> str:
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("plotly, which draws the explorer's plots, is not installed")
    return (Path(spec.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def _packed(values: Floats) -> str:
    return base64.b64encode(values.astype("<f4").tobytes()).decode()


def _sweep(cube: Cube, name: str) -> dict[str, Any]:
    length = len(cube.labels("position")) if "information" in cube else 40
    index = cube.thinned(_MOST_NUMBERS // length)
    sweep = {
        "name": name,
        "title": cube.title,
        "credit": credit([cube.inputs]),
        "replicates": cube.grid.replicates,
        "thinned": tuple(map(len, index)) != cube.grid.shape,
        "regions": cube.labels("region"),
        "axes": [
            {
                "label": axis.label + (f" ({axis.unit})" if axis.unit else ""),
                "values": [axis.coordinates[place] for place in places],
                "numeric": axis.numeric,
                "log": axis.logarithmic and min(axis.coordinates) > 0,
            }
            for axis, places in zip(cube.grid.dimensions, index, strict=True)
        ],
    }
    for metric in ("signal", "snr"):
        sweep[metric] = _packed(cube.summarise(metric, index))
        sweep[f"{metric}_sd"] = _packed(cube.summarise(metric, index, np.std))
    if "information" in cube:
        bits = cube.summarise("information", index).reshape(-1, length)
        shifts = cube.summarise("expression_shift", index).reshape(-1, length)
        layouts: dict[str, int] = {}
        layout_of = []
        for point, place in enumerate(np.ndindex(*map(len, index))):
            model = cube.model_at([int(i[p]) for i, p in zip(index, place, strict=True)])
            own, width = ~np.isnan(bits[point]), model.settings.analysis.smoothing
            # The sign carries the colour: positive where mutations raise expression.
            sign = np.where(smooth(shifts[point, own], width) > 0, 1, -1)
            bits[point, own] = sign * smooth(bits[point, own], width)
            ends = json.dumps(list(model.layout.region_ends.items()))
            layout_of.append(layouts.setdefault(ends, len(layouts)))
        sweep |= {
            "positions": cube.labels("position"),
            "footprints": _packed(bits),
            "layouts": [json.loads(ends) for ends in layouts],
            "layout_of": layout_of,
        }
    return sweep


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
