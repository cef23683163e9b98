"""The picture of a sweep's sensitivity indices."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import seaborn as sns
import xarray as xr
from matplotlib.figure import Figure

from mprasweep.plots import facets, style
from mprasweep.plots.page import Page

_TOP = 12  # millimetres, for the title and the key
_ACROSS, _MOST_PANELS = 3, 24  # eight rows already fill a page


def plot_indices(indices: dict[str, xr.Dataset], cube: xr.Dataset) -> Figure:
    """Bars of each setting's indices, in a panel for each variable and region."""
    panels = list(_panels(indices))
    names = [style.shown(name, 24) for name in next(iter(indices.values()))["setting"].values]
    inks, shown = {"first": style.BLUE, "total": style.GREY}, panels[:_MOST_PANELS]
    down, margin = max(1, math.ceil(len(shown) / _ACROSS)), 4 + 1.4 * max(map(len, names))
    with Page(_TOP + down * (19 + 4.5 * len(names)), cube) as page:
        facets.title(page, cube)
        facets.key(
            page,
            9,
            "share of the variance",
            {"alone": inks["first"], "in all": inks["total"]},
            dashed=False,
        )
        boxes = page.body.inset(left=margin, top=_TOP).grid(down, _ACROSS)
        for number, ((title, own), box) in enumerate(zip(shown, boxes, strict=False)):
            ax = page.axes(box.inset(2, 5.5, 4, 9))
            table = own[list(inks)].to_dataarray("_index").to_dataframe("_share").reset_index()
            look: dict[str, Any] = {
                "hue": "_index",
                "palette": inks,
                "saturation": 1,
                "legend": False,
            }
            sns.barplot(table, x="_share", y="setting", ax=ax, **look)
            for name, shift in zip(inks, (-0.2, 0.2), strict=True):
                ends = own[f"{name}_low"], own[f"{name}_high"]
                ax.hlines(np.arange(len(names)) + shift, *ends, color=style.INK, lw=0.7)
            noise = own["replicate_noise"].item()
            ax.set(xlim=(0, 1.05), ylabel="", xlabel="Share of the variance")
            ax.set_title(title + f" ({noise:.0%})" * bool(np.isfinite(noise)))
            ax.set_yticks(range(len(names)), [name * (number % _ACROSS == 0) for name in names])
        page.note("Lines: 95% intervals. In brackets: the share of the variance that is noise.")
        page.note_any_cut(len(shown), len(panels), "panels")
        if not panels:
            page.note("No variable varies.")
    return page.figure


def _panels(indices: dict[str, xr.Dataset]) -> Iterator[tuple[str, xr.Dataset]]:
    """The title and the indices of each variable and region that varies."""
    for name, each in indices.items():
        dims = each["first"].dims[1:]
        for index in np.ndindex(each["first"].shape[1:]):
            own = each.isel(dict(zip(dims, index, strict=True)))
            if own["total"].notnull().any():
                labels = [style.shown(own[dim].item(), 14) for dim in dims]
                yield ": ".join([*labels, style.shown(name, 20)]), own
