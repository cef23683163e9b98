"""A study's report.html."""

import base64
import json
from pathlib import Path

import numpy as np

from mprasweep.analysis.metrics import smooth_known, smoothed_z
from mprasweep.lab.measured.factors import LOGOS
from mprasweep.lab.study.results import Results, summary
from mprasweep.plots.pages.assembly import assemble, packed


def study_page(results: Results, logos: dict[str, bytes]) -> str:
    """`logos` has a PNG for each promoter with a named site."""
    found = results.footprints
    promoters, conditions, positions = (found[dim].values.tolist() for dim in found["z"].dims)
    bits, z = smooth_known(found["information"].to_numpy()), smoothed_z(found["z"].to_numpy())
    signs = np.where(z > 0, 1, -1)
    places = {name: i for i, name in enumerate(promoters)}
    for site in results.sites.to_dict("records"):
        span = slice(site["start"] - positions[0], site["end"] + 1 - positions[0])
        signs[places[site["promoter"]], conditions.index(site["condition"]), span] = np.sign(
            site["z"]
        )
    tables = {name: getattr(results, name) for name in ("sites", "differences", "quality")}
    tables["factors"] = results.factors.drop(columns=LOGOS)
    data = {
        "title": found.attrs["title"],
        "summary": summary(results),
        "promoters": promoters,
        "conditions": conditions,
        "positions": positions,
        "footprints": packed(np.where(found["tested"], signs * bits, np.nan)),
        "z": packed(z),
        "logos": [base64.b64encode(logos.get(name, b"")).decode() for name in promoters],
        "named": results.named,
        **{
            name: json.loads(json.dumps(table.to_dict("records")), parse_constant=_null)
            for name, table in tables.items()
        },
    }
    return assemble(
        Path(__file__).with_name("study.html"), Path(__file__).with_name("study.js"), data
    )


def _null(_: str) -> None:
    """What NaN becomes in JSON."""
