"""The mar promoter's footprint, simulated and, with the published data, measured."""

import numpy as np

from mprasweep.analysis.metrics import smooth
from mprasweep.cube.reading import Example
from mprasweep.jobs.brief import Brief
from mprasweep.jobs.script import arguments
from mprasweep.plots.footprints import footprint
from mprasweep.plots.page import Page

NAMES = {"fis": "Fis", "marA": "MarA", "marR1": "MarR (1)", "marR2": "MarR (2)"}

with arguments() as (brief_path, *outputs):
    brief = Brief(brief_path)
    simulated = brief.cubes["mar"].example()
    regions = {NAMES.get(name, name): ends for name, ends in simulated.regions.items()}
    examples = {"Simulated, with illustrative parameters": simulated._replace(regions=regions)}
    if measured := brief.fields["measured"]:
        signed = np.array(measured["signed_information"])
        example = Example(
            np.array(measured["position"]), smooth(abs(signed), 3), smooth(-signed, 3), regions
        )
        examples = {"Measured by Reg-Seq (Ireland et al. 2020)": example} | examples

    page = Page(52 * len(examples))
    reach = np.concatenate([example.positions for example in examples.values()])
    for box, (title, example) in zip(
        page.body.rows(*[1] * len(examples)), examples.items(), strict=True
    ):
        footprint(
            page,
            page.panel(box, title, lettered=len(examples) > 1),
            example,
            span=(reach.min(), reach.max()),
        )
    page.credit(brief.inputs)
    page.save(*outputs)
