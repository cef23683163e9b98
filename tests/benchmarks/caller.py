"""The site caller beside a threshold on the smoothed footprint, where the true sites are known.

    python tests/benchmarks/caller.py

In each row the threshold is the lowest that gives no more datasets a false call than the caller
does, or than its nominal 1% if that is more. It is chosen knowing the true sites of those very
datasets, which no user could.
"""

import itertools
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from measuring import table
from planted import above, experiment, planted
from threadpoolctl import threadpool_limits

import mprasweep
from mprasweep.analysis.calling.sites import ALPHA, count_false, detects, overlap

SEED = 60_221  # the caller was developed on seeds 0 and 1
KINDS = "rnap", "activator", "repressor", "unknown"
PROMOTERS = 400
SIZES = 500, 2000, 10_000, 50_000
READOUTS = ("reg_seq", 20), ("reg_seq", 2), ("sort_seq", 1.3), ("paper", None), ("paper", 20)
WEAK_SIZES = 1000, 2000, 4000, 8000, 16_000, 32_000, 64_000


def score(calls, sites):
    """Shares of datasets with a false call, of called positions in sites, and of sites found."""
    pairs = list(zip(calls, sites, strict=True))
    called = sum(call.stop - call.start for each in calls for call in each)
    inside = sum(overlap(call, site) for each, true in pairs for call in each for site in true)
    return (
        np.mean([count_false(*pair) > 0 for pair in pairs]),
        inside / called if called else np.nan,
        np.mean([detects(each, site) for each, true in pairs for site in true[1:]]),
    )


def compare(models):
    """The scores of the caller and of the threshold. RNAP's site is not counted among the found."""
    with threadpool_limits(1):
        calls, footprints = zip(
            *(experiment(m, SEED, i) for i, m in enumerate(models)), strict=True
        )
    sites = [[site.span for site in model.layout.sites.values()] for model in models]
    ours = score(calls, sites)
    # Raising a threshold can cut a run off from its site, so every level is tried, from below.
    allowed, levels = max(ours[0], ALPHA), np.quantile(footprints, np.linspace(0.5, 1, 1001))
    for level in levels:
        runs = (
            count_false(above(f, level), true) for f, true in zip(footprints, sites, strict=True)
        )
        wrong = itertools.islice(filter(None, runs), int(allowed * len(models) + 1e-9) + 1)
        if len(list(wrong)) <= allowed * len(models) + 1e-9:
            return ours, score([above(footprint, level) for footprint in footprints], sites)
    raise AssertionError("the highest level calls nothing")


def shares(ours, theirs):
    return [f"{a:.1%} / {b:.1%}".replace("nan%", "–") for a, b in zip(ours, theirs, strict=True)]


def planted_row(case):
    (assay, depth), size = case
    models = [
        planted(np.random.default_rng([SEED, i]), size, assay, depth) for i in range(PROMOTERS)
    ]
    return f"`{assay}`, {depth or 'noise-free'}", f"{size:,}", *shares(*compare(models))


def weak_row(size):
    changes = {"factors.repressor.energy": -11.5, "library.size": size, "assay": "reg_seq"}
    false, _, found = shares(*compare([mprasweep.scenario("simple_repression", changes)] * 200))
    return f"{size:,}", false, found


def kinds_row(size):
    """How the calls on each kind of planted site are labelled."""
    tally = Counter()
    for i in range(PROMOTERS // 2):
        model = planted(np.random.default_rng([SEED, i]), size, "reg_seq", 20)
        with threadpool_limits(1):
            calls = mprasweep.call_sites(mprasweep.simulate(model, SEED))
        for call in calls.itertuples():
            for name, (first, last) in model.layout.region_ends.items():
                if first <= (call.start + call.end) / 2 <= last:
                    tally[{"rnap": "rnap", "r": "repressor"}.get(name, "activator"), call.kind] += 1
    return [
        [f"{size:,}", f"`{true}`", *(tally[true, kind] for kind in KINDS)] for true in KINDS[:3]
    ]


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        print(f"{PROMOTERS} random promoters a row; caller / threshold\n")
        header = [
            "Assay and depth",
            "Variants",
            "Any false call",
            "Called bp in true sites",
            "Sites found",
        ]
        table(header, pool.map(planted_row, itertools.product(READOUTS, SIZES)))
        print("simple_repression at -11.5 kBT in reg_seq, 200 datasets a row; caller / threshold\n")
        table(["Variants", "Any false call", "Repressor found"], pool.map(weak_row, WEAK_SIZES))
        print("Calls by kind, in reg_seq at depth 20\n")
        rows = itertools.chain(*pool.map(kinds_row, (2000, 10_000)))
        table(["Variants", "True site", *(f"`{kind}`" for kind in KINDS)], rows)
