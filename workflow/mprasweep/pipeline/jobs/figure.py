"""Drawing a figure by its script: one of the workflow's own, or a user's."""

import inspect
import json
import runpy
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from mprasweep.errors import InputError
from mprasweep.files.code import Code, blaming, words_in
from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs
from mprasweep.pipeline.jobs.pagination import declared_pages, inferred_pages
from mprasweep.pipeline.jobs.source import FIGURES
from mprasweep.plots.page import save_pages


def draw_figure(plan: Path, *outputs: Path) -> None:
    if script := json.loads(plan.read_bytes())["script"]:
        code, inputs = Code(**script), DrawingInputs(plan)
        with blaming(code, lambda: f"to draw the figure {plan.stem}"):
            draw = code.loaded
            with code.running():
                save_pages(pages_of(draw, inputs, code.files), *outputs)
        return
    # A script with no `draw` has read the same arguments as we, and saved its own figure.
    file = FIGURES / f"{plan.stem}.py"
    if ours := runpy.run_path(str(file), run_name="__main__").get("draw"):
        save_pages(pages_of(ours, DrawingInputs(plan), [file]), *outputs)


def pages_of(
    draw: Callable[..., Any], inputs: DrawingInputs, files: list[Path]
) -> Iterator[tuple[str, Figure]]:
    """Each with its heading. `draw`, whose code is in `files`, gets the cubes, and whatever else
    on offer it has a parameter for.
    """
    offered = {"scenarios": inputs.scenarios, **inputs.fields["extras"]}
    _, *wanted = inspect.signature(draw).parameters or [""]
    more = {name: offered[name] for name in wanted if name in offered}

    def page(cubes: Mapping[str, xr.Dataset]) -> Figure:
        drawn = draw(dict(cubes), **more)
        figure = getattr(drawn, "figure", None)  # a figure's own, or that of axes or a seaborn grid
        if not isinstance(figure, Figure):
            kind = "nothing" if drawn is None else f"a {type(drawn).__name__}"
            raise InputError(f"it returned {kind}; return the Matplotlib figure")
        return figure

    if (known := inputs.fields["axes"]) is not None:
        return declared_pages(page, inputs.cubes, known)
    # A script for a shipped sweep was written with its axes, whether it names them or not.
    return inferred_pages(page, inputs.cubes, {*words_in(files), *inputs.fields["shipped_axes"]})
