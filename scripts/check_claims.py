"""Measure each claim of the paper's figures."""

from mprasweep.files.atomic import write_text
from mprasweep.paper.claims.page import claims_page
from mprasweep.pipeline.jobs.drawing_inputs import DrawingInputs
from mprasweep.pipeline.jobs.script import arguments

with arguments() as (plan, page):
    write_text(page, claims_page(DrawingInputs(plan)))
