"""The claims of Figures S4 to S15."""

from typing import Any

import numpy as np

from mprasweep.binding import trees
from mprasweep.jobs.brief import Brief
from mprasweep.paper.claims.main_text import REGIONS
from mprasweep.paper.claims.measures import (
    CLEAR,
    Claim,
    Finding,
    above_noise,
    all_of,
    at_noise,
    every_site_stands_out,
    falls,
    flat,
    over_noise,
    rises,
)
from mprasweep.paper.closed_forms import STANDARD_POINT, analytic_footprint, optimal_rate


def best_binning(brief: Brief) -> Finding:
    cube = brief.cubes["binning"]
    ratios = cube.values("snr").mean(axis=(-2, -1))
    alphabet, bins = np.unravel_index(ratios.argmax(), ratios.shape)
    best = cube.labels("alphabet")[alphabet], cube.labels("bins")[bins]
    first, second = np.sort(ratios.ravel())[::-1][:2]
    measured = f"best is {best[0]} with {best[1]} bins, at mean SNR {first:.3g}; next {second:.3g}"
    return Finding(measured, best == ("mutated", 2))


def analytic(brief: Brief) -> Finding:
    cube = brief.cubes["analytic"]
    model = cube.model()
    exact, simulated = (
        analytic_footprint(model).information,
        cube.values("information").mean(axis=0),
    )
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


def recovery(brief: Brief) -> Finding:
    cube, findings = brief.cubes["recovery"], []
    for region, weak, mended in (
        ("rnap", "low_rate", "low_rate_strong_rnap"),
        ("repressor", "high_rate", "high_rate_mild_matrix"),
    ):
        before, after = (
            cube.values("signal", region=region, case=c).mean() for c in (weak, mended)
        )
        clear = over_noise(cube, region, case=mended) > CLEAR
        findings.append(
            Finding(f"{region} {before:.3g} → {after:.3g}", bool(clear and after > before))
        )
    return all_of(*findings)


def standard_rate(_: Brief) -> Finding:
    point: dict[str, Any] = STANDARD_POINT
    rate = float(optimal_rate(**point))
    return Finding(f"{rate:.4f}", round(rate, 2) == 0.10)


def equal_copies(brief: Brief) -> Finding:
    cube = brief.cubes["double_repression_examples"]
    r1, r2 = (cube.values("signal", region=r, logic="XOR", copies=25) for r in ("r1", "r2"))
    ratio = r1.mean() / r2.mean()
    return Finding(f"{ratio:.3f}", abs(ratio - 1) < 0.05)


def activators(brief: Brief) -> Finding:
    cube = brief.cubes["double_activation"]
    trends = (rises, "AND", "a1"), (rises, "AND", "a2"), (rises, "OR", "a1"), (falls, "OR", "a2")
    return all_of(*(go(f"{g} {a}", cube.curve("signal", a, logic=g)) for go, g, a in trends))


def induced_activator(brief: Brief) -> Finding:
    cube = brief.cubes["inducible_activation"]
    last = over_noise(cube, "activator", inducer=max(cube.labels("inducer")))
    rnap, activator = cube.curve("signal", "rnap"), cube.curve("signal", "activator")
    return rises("RNAP", rnap) & falls("activator", activator) & at_noise("at the end", last)


def pcr(brief: Brief) -> Finding:
    return all_of(
        *(flat(region, brief.cubes["pcr"].curve("snr", region).mean) for region in REGIONS)
    )


def sampling(brief: Brief) -> Finding:
    cube = brief.cubes["sampling"]
    return all_of(*(above_noise(f"{r} at least", over_noise(cube, r)) for r in REGIONS))


def weak_site(brief: Brief) -> Finding:
    cube = brief.cubes["extrinsic_noise_examples"]
    ratios = {cv: over_noise(cube, "repressor", energy=-11, cv=cv) for cv in (0, 100)}
    return all_of(*(above_noise(f"at CV {cv},", ratio) for cv, ratio in ratios.items()))


def tree_sums(brief: Brief) -> Finding:
    model = brief.models["driven_activation"]
    states = model.architecture.states
    count = sum(len(trees.rooted_trees(states, root)) for root in range(len(states)))
    worst = max(
        trees.disagreement(model, dict.fromkeys(model.settings.drive, u)) for u in (-40, 0, 40)
    )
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
        lambda brief: every_site_stands_out(brief.cubes["noisy_architectures"]),
    ),
    Claim("figS15", "The trees' sums equal the solver's steady state", tree_sums),
]
