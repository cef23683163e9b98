"""The figure of a discovery design: what each way of spending finds, and which sites those are."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from mprasweep.errors import counted
from mprasweep.lab.design.discovery import RNAP, DiscoveryPower
from mprasweep.plots import style
from mprasweep.plots.axes import legend, plain_axes, swatch
from mprasweep.plots.page import Page

_FOUND = "Share of sites found (%)"


def plot_discovery(shares: DiscoveryPower) -> Figure:
    with Page(84, shares.cube) as page:
        page.title(style.shown(shares.cube.attrs["title"]))
        left, right = page.body.inset(top=7).columns(1.1, 1)
        left = page.panel(left, "How to spend the budget").inset(top=6)
        _ways(plain_axes(page, left, "Variants of each promoter", _FOUND), shares)
        right = page.panel(right, "Which sites the starred design finds").inset(left=22)
        _kinds(plain_axes(page, right, _FOUND, ""), shares)
        page.note(
            "A counts the sites of transcription factors. In B, a strength is how many times the"
            " factor changes expression. Error bars: 95% intervals."
        )
    return page.figure


def _ways(ax: Axes, shares: DiscoveryPower) -> None:
    ways, best, doubled = shares.table, shares.best(), shares.best(doubled=True)
    ways = ways.loc[ways.groupby(["mutation_rate", "barcodes", "size"])["share_found"].idxmax()]
    colours: dict[Any, Any] = style.shades(sorted(ways["mutation_rate"].unique()))
    dashes: dict[Any, Any] = style.dashes(sorted(ways["barcodes"].unique(), reverse=True))
    for (rate, barcodes), line in ways.groupby(["mutation_rate", "barcodes"]):
        look = {"color": colours[rate], "dashes": dashes[barcodes] or style.SOLID}
        ax.plot(line["size"], 100 * line["share_found"], marker="o", ms=2.5, **look)
    # Twice the budget may buy the same library, read more deeply. It then stands just beside it.
    beside = doubled["size"] * (1.18 if doubled["size"] == best["size"] else 1)
    for way, x, marker, colour, name in (
        (best, best["size"], "*", style.RED, "best design"),
        (doubled, beside, "D", style.GREY, "twice the\nbudget"),
    ):
        share, low, high = (100 * way[key] for key in ("share_found", "low", "high"))
        size = 10 if marker == "*" else 4
        ax.errorbar(
            x,
            share,
            [[share - low], [high - share]],
            fmt=marker,
            color=colour,
            ms=size,
            lw=0.8,
            zorder=5,
        )
        end, step, side = (high, 2, "bottom") if marker == "*" else (low, -2, "top")
        place: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": side}
        ax.annotate(name, (x, end), (0, step), color=colour, **place)
    sizes = sorted({*ways["size"], doubled["size"]})
    ax.set(
        xscale="log",
        xlim=(sizes[0] / 1.2, max(sizes[-1], beside) * 1.35),
        ylim=(0, min(100 * max(best["high"], doubled["high"]) + 12, 112)),
    )
    shown = [sizes[0]]
    for size in sizes:  # labels that would touch are left out
        shown += [size] * bool(np.log(size / shown[-1]) > np.log(1.6 * sizes[-1] / sizes[0]) / 9)
    ax.set_xticks(shown, [f"{size:,}" for size in shown])
    ax.set_xticks([], minor=True)
    ax.set_yticks([tick for tick in range(0, 101, 20) if tick <= ax.get_ylim()[1]])
    keys = {f"{100 * rate:g}% mutated": swatch(ink) for rate, ink in colours.items()}
    keys |= {" " * n: Line2D([], [], lw=0) for n in range(1, 1 + len(keys) % 2)}  # ends the column
    for barcodes, pattern in dashes.items():
        keys[counted(barcodes, "barcode")] = swatch(style.INK, pattern)
    legend(ax, list(keys.values()), list(keys), columns=(len(keys) + 1) // 2)


def _kinds(ax: Axes, shares: DiscoveryPower) -> None:
    kinds = shares.by_kind(shares.best())
    share, low, high = (100 * kinds[key].to_numpy() for key in ("share_found", "low", "high"))
    colours = style.colours(kinds["kind"].str.lower().unique())
    inks = [colours[kind.lower()] for kind in kinds["kind"]]
    ax.barh(
        kinds.index,
        share,
        0.65,
        color=inks,
        xerr=[share - low, high - share],
        error_kw={"lw": 0.8, "ecolor": style.INK},
    )
    labels = [
        "RNA polymerase" if kind == RNAP else f"{style.shown(kind, 14)}, {strength}"
        for kind, strength in zip(kinds["kind"], kinds["strength"], strict=True)
    ]
    ax.set_yticks(kinds.index, labels)
    ax.set(xlim=(0, 100), ylim=(len(kinds) - 0.4, -0.6))
