"""Drawing a figure by its script: one of the workflow's own, or a user's."""

import inspect
import json
import runpy
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from mprasweep.errors import InputError
from mprasweep.files.code import Code, blaming
from mprasweep.jobs.drawing_inputs import DrawingInputs
from mprasweep.jobs.source import FIGURES
from mprasweep.plots.page import save


def draw_figure(plan: Path, *outputs: Path) -> None:
    if script := json.loads(plan.read_bytes())["script"]:
        code, inputs = Code(**script), DrawingInputs(plan)
        with blaming(code, lambda: f"to draw the figure {plan.stem}"):
            draw = code.loaded
            with code.running():
                save(_call(draw, inputs), *outputs)
    # A script with no `draw` has read the same arguments as we, and saved its own figure.
    elif ours := runpy.run_path(str(FIGURES / f"{plan.stem}.py"), run_name="__main__").get("draw"):
        save(_call(ours, DrawingInputs(plan)), *outputs)


def _call(draw: Callable[..., Any], inputs: DrawingInputs) -> Figure:
    """`draw` gets the cubes, and whatever else on offer it has a parameter for."""
    offered = {"scenarios": inputs.scenarios, **inputs.fields["extras"]}
    _, *wanted = inspect.signature(draw).parameters or [""]
    drawn = draw(inputs.cubes, **{name: offered[name] for name in wanted if name in offered})
    figure = getattr(drawn, "figure", None)  # a figure's own, or that of axes or a seaborn grid
    if not isinstance(figure, Figure):
        kind = "nothing" if drawn is None else f"a {type(drawn).__name__}"
        raise InputError(f"it returned {kind}; return the Matplotlib figure")
    return figure
