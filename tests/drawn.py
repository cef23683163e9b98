"""Drawing a config's figures in this process, and reading what they say."""

import json
import re
import runpy
from functools import cache
from types import SimpleNamespace

from matplotlib.text import Text

from mprasweep.config.load import Configuration, shipped_axes
from mprasweep.pipeline.jobs.figure import pages_of
from mprasweep.pipeline.jobs.project import Project
from mprasweep.pipeline.jobs.source import FIGURES
from mprasweep.sweep.cube.in_memory import simulate_cube
from mprasweep.sweep.grid.plan import Plan

PAPER = Configuration().config
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹−", "-0123456789-")


def project_with(**keys):
    return Project(Configuration(overrides=keys))


@cache
def _cube(plan):
    return simulate_cube(Plan.from_json(plan))


def cube_of(project, sweep):
    plan = project.planned(sweep).plan
    return simulate_cube(plan) if plan.metrics else _cube(json.dumps(plan.as_data()))


def pages(project, name):
    """Each page of a figure as (heading, figure), after the checks that precede a run."""
    figure, code = project.config.figures[name], project.script(name)
    inputs = SimpleNamespace(
        cubes={sweep: cube_of(project, sweep) for sweep in figure.sweeps},
        scenarios={each: project.configuration.example(each) for each in figure.scenarios},
        fields={
            "extras": {},
            "axes": figure.known_axes,
            "shipped_axes": shipped_axes(figure.sweeps),
        },
    )
    if code:
        return list(pages_of(code.loaded, inputs, code.files))
    file = FIGURES / f"{name}.py"
    return list(pages_of(runpy.run_path(str(file))["draw"], inputs, [file]))


def texts(figure):
    return [each.get_text() for each in figure.findobj(Text) if each.get_text()]


def numbers_in(text):
    """Those that stand alone, outside any formula: not the 1 of `r1`."""
    text = re.sub(r"\$.*?\$", " ", text)
    text = re.sub(
        r"(?: × |(?<![\d.]))10(?=[⁻⁰¹²³⁴⁵⁶⁷⁸⁹])", lambda m: "e" if "×" in m[0] else "1e", text
    )
    found = re.findall(r"(?<![\w.])-?\d+(?:,\d{3})*(?:\.\d+)?(?:e-?\d+)?", text.translate(_LOWERED))
    return [float(each.replace(",", "")) for each in found]
