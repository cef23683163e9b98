"""The claims of Figures S4 to S15."""

import numpy as np

from mprasweep.paper.claims.evidence import Evidence
from mprasweep.paper.claims.main_text import REGIONS
from mprasweep.paper.claims.measures import (
    CLEAR,
    Claim,
    Finding,
    above_noise,
    all_of,
    at_noise,
    course,
    every_site_stands_out,
    falls,
    flat,
    over_noise,
    rises,
)
from mprasweep.paper.closed_forms import analytic_footprint, optimal_rate, point_of
from mprasweep.paper.steady_state import disagreement
from mprasweep.simulation.binding import trees
from mprasweep.sweep.cube.reading import scenario_at


def best_binning(paper: Evidence) -> Finding:
    cube = paper.cubes["binning"]
    ratios = cube["snr"].mean(["replicate", "region"]).transpose("alphabet", "bins").values
    alphabet, bins = np.unravel_index(ratios.argmax(), ratios.shape)
    best = cube["alphabet"].values.tolist()[alphabet], cube["bins"].values.tolist()[bins]
    first, second = np.sort(ratios.ravel())[::-1][:2]
    measured = f"best is {best[0]} with {best[1]} bins, at mean SNR {first:.3g}; next {second:.3g}"
    return Finding(measured, best == ("mutated", 2))


def analytic(paper: Evidence) -> Finding:
    cube = paper.cubes["analytic"]
    model = scenario_at(cube)
    exact = analytic_footprint(model).information
    simulated = cube["information"].mean("replicate").values
    inside = np.zeros(exact.size, dtype=bool)
    inside[model.layout.sites["rnap"].span] = True
    theory, measured = exact[inside].mean(), simulated[inside].mean()
    # Counting a finite library adds 1 / (2 N ln 2) bits to every position.
    floor = 1 / (2 * model.settings.library.size * np.log(2))
    agrees = abs(measured - floor - theory) < 0.05 * theory
    outside = f"outside, {exact[~inside].max():g} and {simulated[~inside].mean():.2g}"
    return all_of(
        Finding(f"in the site, {theory:.4f} analytic and {measured:.4f} simulated", agrees),
        Finding(outside, not exact[~inside].any() and simulated[~inside].mean() < CLEAR * floor),
    )


def recovery(paper: Evidence) -> Finding:
    cube, findings = paper.cubes["recovery"], []
    for region, weak, mended in (
        ("rnap", "low_rate", "low_rate_strong_rnap"),
        ("repressor", "high_rate", "high_rate_mild_matrix"),
    ):
        before, after = (float(course(cube, "signal", region, case=c)) for c in (weak, mended))
        clear = over_noise(cube, region, case=mended) > CLEAR
        findings.append(
            Finding(f"{region} {before:.3g} → {after:.3g}", bool(clear and after > before))
        )
    return all_of(*findings)


def standard_rate(paper: Evidence) -> Finding:
    rate = float(optimal_rate(**point_of(paper.scenarios["simple_repression"])))
    return Finding(f"{rate:.4f}", round(rate, 2) == 0.10)


def equal_copies(paper: Evidence) -> Finding:
    cube = paper.cubes["double_repression_examples"]
    r1, r2 = (course(cube, "signal", r, logic="XOR", copies=25) for r in ("r1", "r2"))
    ratio = float(r1 / r2)
    return Finding(f"{ratio:.3f}", abs(ratio - 1) < 0.05)


def activators(paper: Evidence) -> Finding:
    cube = paper.cubes["double_activation"]
    trends = (rises, "AND", "a1"), (rises, "AND", "a2"), (rises, "OR", "a1"), (falls, "OR", "a2")
    return all_of(*(go(f"{g} {a}", course(cube, "signal", a, logic=g)) for go, g, a in trends))


def induced_activator(paper: Evidence) -> Finding:
    cube = paper.cubes["inducible_activation"]
    last = over_noise(cube, "activator", inducer=max(cube["inducer"].values.tolist()))
    rnap, activator = course(cube, "signal", "rnap"), course(cube, "signal", "activator")
    return rises("RNAP", rnap) & falls("activator", activator) & at_noise("at the end", last)


def pcr(paper: Evidence) -> Finding:
    return all_of(
        *(flat(region, course(paper.cubes["pcr"], "snr", region).values) for region in REGIONS)
    )


def sampling(paper: Evidence) -> Finding:
    cube = paper.cubes["sampling"]
    return all_of(*(above_noise(f"{r} at least", over_noise(cube, r)) for r in REGIONS))


def weak_site(paper: Evidence) -> Finding:
    cube = paper.cubes["extrinsic_noise_examples"]
    ratios = {cv: over_noise(cube, "repressor", energy=-11, cv=cv) for cv in (0, 100)}
    return all_of(*(above_noise(f"at CV {cv},", ratio) for cv, ratio in ratios.items()))


def tree_sums(paper: Evidence) -> Finding:
    model = paper.scenarios["driven_activation"]
    states = model.architecture.states
    count = sum(len(trees.rooted_trees(states, root)) for root in range(len(states)))
    worst = max(disagreement(model, dict.fromkeys(model.settings.drive, u)) for u in (-40, 0, 40))
    measured = f"{count} trees; at U = −40, 0 and 40 they differ by a relative {worst:.1g} at most"
    return Finding(measured, count == 16 and worst < 1e-9)


CLAIMS = [
    Claim("figS04", "Mutated-or-not and 2 bins are best", best_binning),
    Claim(
        "figS05",
        "Analytic and simulated footprints agree; the analytic value is 0 outside the site",
        analytic,
    ),
    Claim("figS06", "The weak site's signal comes back", recovery),
    Claim("figS07", "The optimal rate is 0.10 at the standard point", standard_rate),
    Claim("figS08", "The ratio is 1 at equal copies", equal_copies),
    Claim("figS09", "AND: both rise. OR: `a1` rises and `a2` falls", activators),
    Claim("figS10", "RNAP signal rises; activator signal falls to noise level", induced_activator),
    Claim("figS11", "PCR leaves SNR flat", pcr),
    Claim("figS11", "SNR stays well above 1 under sampling", sampling),
    Claim("figS13", "The site is still above the noise", weak_site),
    Claim(
        "figS14",
        "Every site stands above the noise",
        lambda paper: every_site_stands_out(paper.cubes["noisy_architectures"]),
    ),
    Claim("figS15", "The trees' sums equal the solver's steady state", tree_sums),
]
