"""Write the config's reference page and JSON schema into a folder."""

from mprasweep.files.atomic import write_text
from mprasweep.pipeline.jobs.script import arguments
from mprasweep.schema.reference import json_schema, reference_page

with arguments() as (folder,):
    write_text(folder / "README.md", reference_page())
    write_text(folder / "schema.json", json_schema())
