"""Put the cubes, the figures and the claims into one offline page."""

import json

from mprasweep.files.atomic import write_text
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.plots.pages.explorer import explorer_page

with arguments() as (contents, page):
    write_text(page, explorer_page(json.loads(contents.read_bytes()), page.parent))
