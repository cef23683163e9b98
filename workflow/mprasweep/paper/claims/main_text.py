"""The claims of Figures 2 to 15."""

import numpy as np

from mprasweep import dna
from mprasweep.analysis.metrics import smooth
from mprasweep.paper.claims.evidence import Evidence
from mprasweep.paper.claims.measures import (
    Claim,
    Finding,
    above_noise,
    all_of,
    at_noise,
    course,
    every_site_stands_out,
    falls,
    over_noise,
    rises,
    sites_of,
)
from mprasweep.paper.closed_forms import LACI_COST, TOY_LIBRARIES, toy_footprint
from mprasweep.paper.matrices import mean_cost
from mprasweep.paper.signals import AROUND_MINUS10, LAC_MINUS10_BOX, mean_shift
from mprasweep.schema.scenario import SMOOTHING
from mprasweep.schema.state_names import RNAP
from mprasweep.sweep.cube.reading import scenario_at

REGIONS = "minus35", "minus10", "repressor"


def laci_cost(paper: Evidence) -> Finding:
    rounded = paper.scenarios["simple_repression"]
    unrounded = paper.scenarios.get("unrounded_repression") or rounded
    drawn, simulated = (
        mean_cost(model.layout.sites["repressor"].matrix) for model in (unrounded, rounded)
    )
    measured = f"{drawn:.3f} kBT"
    if simulated != drawn:
        measured += f" with the unrounded costs; {simulated:.3f} in the matrix that is simulated"
    return Finding(measured, abs(drawn - LACI_COST) <= 0.005)


def shifts_have_their_signs(paper: Evidence) -> Finding:
    cube, right = paper.cubes["architectures"], []
    for architecture, region in sites_of(cube):
        up = bool(mean_shift(cube.sel(architecture=architecture), region).mean() > 0)
        is_repressor = region.startswith("r") and region != RNAP  # `repressor`, `r1` or `r2`
        right.append(up == is_repressor)
    return Finding(f"{sum(right)} of {len(right)} regions have their sign", all(right))


def rate_trends(paper: Evidence) -> Finding:
    cube = paper.cubes["mutation_rate"]
    rnap, repressor = course(cube, "signal", "rnap"), course(cube, "signal", "repressor")
    return rises("RNAP", rnap) & falls("repressor", repressor)


def blank_positions(paper: Evidence) -> Finding:
    cube = paper.cubes["mutation_spectrum"]
    weak = np.isin(dna.encode(scenario_at(cube).wild_type), dna.encode("AT"))
    bits = cube["information"].sel(spectrum="gc_to_at").to_numpy()
    at, gc = bits[:, weak].max(), bits[:, ~weak].max()
    return Finding(f"at most {at:.3g} bits at A and T, {gc:.3g} at G and C", at == 0 < gc)


def size_trends(paper: Evidence) -> Finding:
    return all_of(*(rises(r, course(paper.cubes["library_size"], "snr", r)) for r in REGIONS))


def toy(_: Evidence) -> Finding:
    full, reduced = (tuple(toy_footprint(library)) for library in TOY_LIBRARIES.values())
    return Finding(f"{full} and {reduced} bits", (full, reduced) == ((0, 1), (1, 1)))


def weak_repressor(paper: Evidence) -> Finding:
    cube = paper.cubes["repressor_energy"]
    ratios, energies = over_noise(cube, "repressor"), cube["energy"].values
    return at_noise("from −11 up, at most", ratios[energies >= -11]) & above_noise(
        "from −14 down, at least", ratios[energies <= -14]
    )


def copy_trends(paper: Evidence) -> Finding:
    cube = paper.cubes["repressor_copies"]
    rnap, repressor = course(cube, "signal", "rnap"), course(cube, "signal", "repressor")
    return rises("repressor", repressor) & falls("RNAP", rnap)


def without_r1(paper: Evidence) -> Finding:
    cube = paper.cubes["double_repression"]
    lost = [at_noise(f"AND {r}", over_noise(cube, r, logic="AND", copies=0)) for r in ("r1", "r2")]
    return all_of(*lost, above_noise("OR r2", over_noise(cube, "r2", logic="OR", copies=0)))


def curves_cross(paper: Evidence) -> Finding:
    r1, r2 = (
        course(paper.cubes["double_repression"], "signal", r, logic="AND") for r in ("r1", "r2")
    )
    ahead = (r1 - r2)[r1["copies"] > 0]
    x, gap = ahead["copies"].values, ahead.values
    turns = np.flatnonzero(np.diff(np.sign(gap)))
    places = [x[i] + (x[i + 1] - x[i]) * gap[i] / (gap[i] - gap[i + 1]) for i in turns]
    listed = ", ".join(f"{place:.1f}" for place in places) or "no number of"
    return Finding(f"at {listed} copies", bool(places) and all(20 <= p <= 30 for p in places))


def titrated(paper: Evidence) -> Finding:
    cube = paper.cubes["titration"]
    last = at_noise(
        "at the end",
        over_noise(cube, "repressor", promoters=max(cube["promoters"].values.tolist())),
    )
    return falls("repressor", course(cube, "signal", "repressor")) & last


def induced(paper: Evidence) -> Finding:
    cube = paper.cubes["inducible_repression"]
    curve = course(cube, "signal", "repressor")
    induction = scenario_at(cube).settings.factors["repressor"].induction
    assert induction is not None
    share = np.ptp(curve.values[curve["inducer"] >= np.max(induction.k_active)]) / np.ptp(
        curve.values
    )
    return falls("repressor", curve) & Finding(
        f"{share:.1%} of the change lies past K_A", share < 0.05
    )


def noisy_copies(paper: Evidence) -> Finding:
    curves = {region: course(paper.cubes["extrinsic_noise"], "snr", region) for region in REGIONS}
    lowest = min(float(curve.min()) for curve in curves.values())
    trends = (falls(region, curve) for region, curve in curves.items())
    return all_of(*trends, Finding(f"lowest {lowest:.2f}", lowest > 3))


def new_peaks(paper: Evidence) -> Finding:
    cube, findings = paper.cubes["scanning"], []
    positions = cube["position"].values
    before, after = (
        smooth(cube["information"].sel(promoter=case).mean("replicate").values, SMOOTHING)
        for case in ("wild_type", "new_motif")
    )
    for near in (-100, -75):
        around = np.flatnonzero(np.abs(positions - near) <= 12)
        peak = around[after[around].argmax()]
        gain = after[peak] / before[peak]
        found = abs(positions[peak] - near) <= 5 and gain > 2
        findings.append(
            Finding(f"a peak at {positions[peak]}, {gain:.1f} × as high as before", found)
        )
    return all_of(*findings)


def covered_box(paper: Evidence) -> Finding:
    cube, (low, high) = paper.cubes["overlap"], AROUND_MINUS10
    findings = []
    for start in cube["start"].values.tolist():
        first, last = scenario_at(cube, start=start).layout.region_ends["repressor"]
        if first <= low and high <= last:
            shift = float(mean_shift(cube.sel(start=start), LAC_MINUS10_BOX).mean())
            findings.append(Finding(f"{shift:+.2g} with the repressor at {start}", shift > 0))
    return all_of(*findings) if findings else Finding("no start covers the box", False)


def undriven(paper: Evidence) -> Finding:
    cube = paper.cubes["drive_examples"]
    pair = [cube["information"].sel(case=case).values for case in ("equilibrium", "undriven")]
    gap = np.abs(pair[0] - pair[1]).max()
    return Finding(f"the footprints differ by at most {gap:.2g} bits", gap < 1e-9)


def reads_as_repressor(paper: Evidence) -> Finding:
    cube = paper.cubes["drive_examples"]
    shift = float(mean_shift(cube.sel(case="positive"), "activator").mean())
    clear = above_noise("signal", over_noise(cube, "activator", case="positive"))
    return Finding(f"mean shift {shift:+.4f} at 1,000 nM", shift > 0) & clear


CLAIMS = [
    Claim("fig02", "Mean mutation cost is 2.24 for LacI", laci_cost),
    Claim(
        "fig03",
        "Every site stands above the noise",
        lambda paper: every_site_stands_out(paper.cubes["architectures"]),
    ),
    Claim("fig03", "Repressors shift up, activators down", shifts_have_their_signs),
    Claim("fig04", "RNAP signal rises and repressor signal falls", rate_trends),
    Claim("fig04", "`gc_to_at` leaves A and T positions blank", blank_positions),
    Claim("fig05", "SNR rises with size", size_trends),
    Claim("fig06", "The full library gives (0, 1) bits, and the reduced one (1, 1)", toy),
    Claim("fig07", "Repressor signal is at noise level above about −11 kBT", weak_repressor),
    Claim("fig07", "It rises with copies as RNAP signal falls", copy_trends),
    Claim("fig08", "With no `r1`, AND loses both sites and OR keeps `r2`", without_r1),
    Claim("fig08", "The AND curves cross near 25", curves_cross),
    Claim("fig09", "Signal falls to noise level", titrated),
    Claim("fig10", "Signal falls, and is flat past K_A", induced),
    Claim("fig12", "SNR falls but stays above 3", noisy_copies),
    Claim("fig13", "The new motif makes peaks near −100 and −75", new_peaks),
    Claim("fig14", "At 11 bp of overlap the −10 box shifts up, like a repressor", covered_box),
    Claim("fig15", "U = 0 equals equilibrium", undriven),
    Claim(
        "fig15",
        "At U = 40 and high activator, the activator reads as a repressor",
        reads_as_repressor,
    ),
]
