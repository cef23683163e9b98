"""Gather the findings of a study's promoters into its results, its pictures and its report."""

from pathlib import Path

from mprasweep import outputs
from mprasweep.files.atomic import write_or_remove, write_text
from mprasweep.lab.study import results, tracks
from mprasweep.lab.study.plan import StudyPlan, remove_stale
from mprasweep.pipeline.jobs.pictures import publish_pictures
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.plots.pages.study import study_page

with arguments() as (path,):
    plan = StudyPlan.read(path)
    found = results.gather(plan, Path())
    results.write_results(found, Path())
    placed, features = outputs.BED in plan.optional_outputs, tracks.features(plan, found)
    write_or_remove(Path(outputs.BED), tracks.bed(features), tracks.BED_HEAD, placed)
    write_or_remove(Path(outputs.GFF), tracks.gff(features), tracks.GFF_HEAD, placed)
    write_text(outputs.REPORT, study_page(found, publish_pictures(plan)))
    remove_stale(plan)
