"""A fit's report.html."""

import base64
import html

from mprasweep.lab.fitting.findings import Fit
from mprasweep.plots.pages.assembly import head


def fit_page(fit: Fit, title: str, png: bytes) -> str:
    table = fit.parameters.reset_index().to_html(
        index=False, border=0, float_format="{:.2f}".format
    )
    library, readout = fit.settings["library"], fit.settings["readout"]
    experiment = (
        f"The pilot, as {fit.settings['assay']}: {library['size']:,} variants at mutation rate"
        f" {library['mutation_rate']:.3g}, with {library['barcodes']:g} barcodes and a depth of"
        f" {readout['depth']:g} each."
    )
    notes = "".join(f"<li>{html.escape(note)}</li>" for note in fit.notes)
    return f"""<!doctype html>
<html lang="en">
<head>
{head()}
<title>mprasweep fit</title>
</head>
<body>
<header><h1>A fit to {html.escape(title)}</h1></header>
<p><b>{html.escape(fit.verdict)}</b> {experiment}</p>
<img style="width: 100%; max-width: 1000px" alt="Predictions, footprints and matrices"
  src="data:image/png;base64,{base64.b64encode(png).decode()}">
<h2>Parameters</h2>
<p class="note">Energies are in kBT, with 95% intervals. Each matrix's file has its own.</p>
{table}
<h2>What to bear in mind</h2>
<ul>{notes}</ul>
</body>
</html>
"""
