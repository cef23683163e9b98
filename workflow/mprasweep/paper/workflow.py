"""What the paper adds to a run: its claims, and the measured footprint in one figure."""

from typing import Any

from mprasweep.jobs.drawings import DrawingJobs
from mprasweep.jobs.project import Project
from mprasweep.paper import mar


def join(drawings: DrawingJobs) -> None:
    drawings.extras[mar.FIGURE] = lambda sources: {"measured": mar.measured_footprint(sources)}


def claims_plan(project: Project, drawings: DrawingJobs) -> dict[str, Any]:
    """The claims read all that the paper's figures do."""
    figures = {name: each for name, each in project.config.figures.items() if not each.script}
    sweeps = sorted({sweep for each in figures.values() for sweep in each.sweeps})
    scenarios = sorted({scenario for each in figures.values() for scenario in each.scenarios})
    return drawings.describe("claims", sweeps, scenarios, figures=sorted(figures))
