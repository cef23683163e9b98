"""A weak repressor's footprint, without and with extrinsic noise."""

from mprasweep.plots.footprints import footprints
from mprasweep.plots.page import figure
from mprasweep.plots.style import KBT, number

ENERGY = -11
NOISE = {0: "no extrinsic noise", 100: "coefficient of variation 100"}

with figure(height=72, width=150) as (page, brief):
    cube = brief.cubes["extrinsic_noise_examples"]
    examples = {
        f"Repressor at {number(ENERGY)} {KBT}, {noise}": cube.example(energy=ENERGY, cv=cv)
        for cv, noise in NOISE.items()
    }
    footprints(page, page.body, examples)
