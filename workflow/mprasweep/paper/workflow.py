"""What the paper adds to a run: its claims, and the measured footprint in one figure."""

from mprasweep.paper import mar
from mprasweep.pipeline.jobs.plans import Draft
from mprasweep.pipeline.runner.snakefile import Jobs


def join(jobs: Jobs) -> None:
    def claims() -> Draft:
        """They read all that the paper's figures do."""
        figures = jobs.project.config.figures
        scenarios = sorted({each for name in _figures(jobs) for each in figures[name].scenarios})
        plan = jobs.drawings.describe(claimed_sweeps(jobs), scenarios, figures=_figures(jobs))
        return jobs.drawings.draft(plan, "check_claims")

    jobs.drafters["claims"] = claims
    jobs.drawings.extras[mar.FIGURE] = lambda sources: {"measured": mar.measured_footprint(sources)}


def claimed_sweeps(jobs: Jobs) -> list[str]:
    figures = jobs.project.config.figures
    return sorted({sweep for name in _figures(jobs) for sweep in figures[name].sweeps})


def _figures(jobs: Jobs) -> list[str]:
    return sorted(name for name, each in jobs.project.config.figures.items() if not each.script)
