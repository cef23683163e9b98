"""The measured footprint of the mar promoter, for Figure 11."""

from typing import Any

import numpy as np

from mprasweep.config.load import Configuration
from mprasweep.config.published import Published
from mprasweep.config.sources import Sources
from mprasweep.errors import InputError
from mprasweep.files.sheets import open_sheet

FIGURE = "fig11_mar"
FILE = Published(
    "RegSeq/974ef821b9b64716fb037712c9cbd2421287cefd/data/information_footprints",
    "marRLBdatasetinfofootprint.txt",
    "71e6f1092d0cafb340acf47f4d18e05acc8113d7c0f8de94f6117c46aa77a009",
    "Ireland et al. 2020",
)
_START_ROW = 105  # the file's row for the start site, counted from 0


def measured_footprint(sources: Sources) -> dict[str, Any] | None:
    """In bits, positive where a mutation lowers expression. None without the published data."""
    if sources.data == "builtin":
        return None
    try:
        path = sources.published(FILE)
    except InputError:
        if sources.data == "published":
            raise
        return None  # a folder with the matrices alone is enough for everything else
    with open_sheet(path) as sheet:
        rows = list(sheet.rows)[1:]
        lines = [number for number, _ in rows]
        bits = sheet.numbers([cells[-1] for _, cells in rows], lines, "info")
    positions = np.arange(bits.size) - _START_ROW
    # The shipped scenario has the sites as the authors place them, whatever a user's has.
    regions = Configuration().model("mar").layout.region_ends
    return {"position": positions.tolist(), "signed_information": bits.tolist(), "regions": regions}
