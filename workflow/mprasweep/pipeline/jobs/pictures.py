"""The pictures of a study's promoters: drawn by its jobs, and kept for the next run."""

import shutil
from dataclasses import replace
from pathlib import Path

from mprasweep import outputs
from mprasweep.files.atomic import replacing
from mprasweep.lab.study.plan import PromoterPlan, StudyPlan
from mprasweep.lab.study.results import gather
from mprasweep.plots.logos import plot_named_sites
from mprasweep.plots.measured import plot_promoter
from mprasweep.plots.page import save


def draw_promoter(plan: StudyPlan, promoter: PromoterPlan) -> tuple[list[Path], Path]:
    """Its picture in each format; and its logos for the report, if it has a named site."""
    pictures = [Path(each.format(digest=promoter.digest)) for each in outputs.DRAWN]
    logos = Path(outputs.DRAWN_LOGOS.format(digest=promoter.digest))
    if not all(map(Path.is_file, pictures)):
        found = gather(replace(plan, promoters=[promoter]), Path())
        if factors := found.factors.to_dict("records"):
            save(plot_named_sites(factors), logos)
        save(plot_promoter(found.footprints.isel(promoter=0), found.sites, factors), *pictures)
    return pictures, logos


def publish_pictures(plan: StudyPlan) -> dict[str, bytes]:
    """Puts them under the promoters' names. Returns the logos of those that have any, as PNG."""
    found = {}
    for promoter, published in zip(plan.promoters, plan.pictures, strict=True):
        pictures, logos = draw_promoter(plan, promoter)
        for picture, path in zip(pictures, published, strict=True):
            with replacing(path) as scratch:
                shutil.copyfile(picture, scratch)
        if logos.is_file():
            found[promoter.name] = logos.read_bytes()
    return found
