"""Scoring fits, on the shared data and on planted matrices."""

from collections import Counter
from functools import cache

import numpy as np
import pandas as pd

import mprasweep
import oracle
from mprasweep import dna
from mprasweep.analysis.calling.search import Search
from mprasweep.analysis.calling.sites import detects
from mprasweep.analysis.quality import held_out
from mprasweep.analysis.ranks import rank_correlation, ranks
from mprasweep.lab.design.power import required_sites
from mprasweep.lab.fitting.calibration import pilot_design
from mprasweep.schema.overlay import change
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.description import describe
from mprasweep.simulation.model import Model
from mprasweep.sweep import batch

LAC = mprasweep.scenario("constitutive").wild_type
UNIFORM = {"factors.rnap.matrix": {"length": 41}, "factors.activator.matrix": {"length": 26}}
# The assay, the truth, and the factor whose matrix starts out uniform beside RNAP's.
PLANTED = {
    "reg_seq": ("simple_repression", "repressor", {"library.size": 8000, "readout.depth": 30}),
    "sort_seq": ("simple_activation", "activator", {"library.size": 20_000}),
}


def bits_on_test_rows(scenario, table):
    """Between the prediction, in 30 quantiles, and a read's bin, less the Miller-Madow bias."""
    rows = table[table["set"] == "test"]
    predicted = mprasweep.p_bound(scenario, LAC[:40] + rows["x"] + LAC[115:])
    joint = rows.filter(like="ct_").iloc[:, 1:].groupby(pd.qcut(predicted, 30, labels=False)).sum()
    cells = joint.stack()
    filled = (cells > 0).sum() - (joint.sum(axis=1) > 0).sum() - (joint.sum() > 0).sum() + 1
    return oracle.information(Counter(cells.to_dict())) - filled / (2 * cells.sum() * np.log(2))


def beside_ridge(table, wild_type, seed=0):
    """Held-out Spearman correlations of a fit with no scenario, and of ridge regression."""
    variants = table.groupby("seq")[["ct_0", "ct_1"]].sum().query("ct_0 > 0")
    tested = np.random.default_rng(seed).random(len(variants)) < 0.25
    found = mprasweep.fit(
        table[table["seq"].isin(variants.index[~tested])], wild_type=wild_type, tss=115
    )
    bases, ratios = (
        dna.encode_all(list(variants.index), 160),
        (variants["ct_1"] / variants["ct_0"]).values,
    )
    features = (
        (bases[..., None] == np.arange(4)) & (bases != dna.encode(wild_type))[..., None]
    ).reshape(len(bases), -1)
    x, y = features[~tested] - features[~tested].mean(axis=0), ranks(ratios[~tested])
    # Ridge is given the penalty that does best on the held-out rows themselves.
    gram, target = x.T @ x, x.T @ (y - y.mean())
    ridges = (
        features[tested] @ np.linalg.solve(gram + a * np.eye(640), target)
        for a in (10, 30, 100, 300, 1000)
    )
    ours = mprasweep.p_bound(found.scenario, variants.index[tested])
    best = max(rank_correlation(each, ratios[tested]) for each in ridges)
    return rank_correlation(ours, ratios[tested]), best, held_out(features[~tested], y)[0]


def planted(assay, seed):
    """For a fit from uniform matrices: the true costs, and the fitted ones with their intervals."""
    name, other, changes = PLANTED[assay]
    truth = mprasweep.scenario(name, changes | {"assay": assay})
    sizes = {factor: len(site.matrix) for factor, site in truth.layout.sites.items()}
    start = mprasweep.scenario(
        name, {f"factors.{f}.matrix": {"length": n} for f, n in sizes.items()}
    )
    found = mprasweep.fit(mprasweep.simulate(truth, seed), start)
    true = np.concatenate([truth.layout.sites[factor].matrix for factor in ("rnap", other)])
    table = pd.concat([found.matrices[factor] for factor in ("rnap", other)])
    ends = (
        table[[base + end for base in "ACGT"]].to_numpy()[true != 0]
        for end in ("", "_low", "_high")
    )
    return found, true[true != 0], *ends


def sizes_for_power(table, wild_type, power=0.8, trials=60):
    """The library size at which every site of the fit is found with this chance: by simulating the
    fit as `design` does, and by subsampling the real variants. Also gives how many of those there
    are. Subsamples are `marked` by any call on each site, or `directed` by a call of the right
    direction on each that the pilot showed.
    """
    found = mprasweep.fit(table, wild_type=wild_type, tss=115)
    pilot, model, rng = found.pilot, found.scenario, np.random.default_rng(0)
    design, most = pilot_design(model, found.settings, pilot), pilot.used.size
    wanted, names = required_sites(model, design.get("pilot")), list(model.layout.sites)
    ups = {row.name: row.without > 1 for row in describe(model)}

    def simulated(size):
        settings = change(found.settings, design.get("set", {}) | {"library.size": size})
        tried = Model.build(Scenario.model_validate(settings), model.inputs)
        runs = [each.values for each in batch.run([tried], range(trials), 1, ["sites", "found"])]
        hits = [
            np.concatenate([r[by][:, names.index(n)] for r in runs]) for n, by in wanted.items()
        ]
        return np.all(hits, axis=0).mean()

    @cache
    def subsamples(size):
        picks = (rng.permutation(most) < size for _ in range(trials))
        readings = pilot.measured.readings
        return [Search(pilot.mutations.among(k), readings.of_variants(k)).calls for k in picks]

    def marked(size):
        spans = [site.span for site in model.layout.sites.values()]
        return np.mean([all(detects(calls, s) for s in spans) for calls in subsamples(size)])

    def directed(size):
        spans = {n: model.layout.sites[n].span for n in wanted}
        return np.mean(
            [
                all(detects([c for c in calls if (c.z > 0) == ups[n]], s) for n, s in spans.items())
                for calls in subsamples(size)
            ]
        )

    def crossing(chance, largest):
        sizes, chances = [50], [0]
        while chances[-1] < power and sizes[-1] < largest:
            sizes.append(min(round(1.5 * sizes[-1]), largest))
            chances.append(chance(sizes[-1]))
        return (
            np.exp(np.interp(power, chances[-2:], np.log(sizes[-2:])))
            if chances[-1] >= power
            else np.inf
        )

    sizes = {"design": crossing(simulated, 20_000), "marked": crossing(marked, most)}
    return sizes | {
        "directed": crossing(directed, most),
        "variants": most,
        "factors": len(names),
        "shown": len(design.get("pilot", ())),
    }
