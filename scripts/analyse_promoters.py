"""Analyse and draw the promoters of the batch that a file is named for, if not done already."""

from pathlib import Path

from mprasweep.files.atomic import write_text
from mprasweep.lab.study.plan import StudyPlan
from mprasweep.lab.study.promoter import findings_of
from mprasweep.pipeline.jobs.pictures import draw_promoter
from mprasweep.pipeline.jobs.script import arguments

with arguments() as (path, batch):
    plan = StudyPlan.read(path)
    promoters = plan.batch(batch.stem)
    for promoter in promoters:
        findings_of(promoter, plan.settings, Path())
        draw_promoter(plan, promoter)
    write_text(batch, "".join(f"{promoter.digest}\n" for promoter in promoters))
