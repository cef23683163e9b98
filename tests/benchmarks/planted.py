"""Random promoters with planted sites, and the plain caller that ours is compared with."""

import numpy as np

from mprasweep import dna
from mprasweep.analysis.calling.sites import Call, extend_over_gaps
from mprasweep.analysis.footprint import footprints
from mprasweep.analysis.metrics import smooth
from mprasweep.config import builtin
from mprasweep.schema.scenario import Scenario
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.library.kinds import compress
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate
from mprasweep.sweep.scoring import Scorer

LENGTH, TSS = 160, 115
RNAP = builtin.matrix("rnap")[0]
LAC_SITE = builtin.PROMOTERS["lac"]["sequence"][74:115]


def planted(rng, size, assay, depth, library=None, readout=None, listed=None):
    """RNAP's site in random DNA, with up to two activators upstream and a repressor downstream.

    Each factor has a matrix of its own, 10 to 22 bp long, and a wild-type weight from 0.2 to 50.
    `library` and `readout` are further settings, and `listed` makes variants from the wild type.
    """
    bases = rng.integers(0, 4, LENGTH).astype(np.uint8)
    bases[74:115] = dna.encode(LAC_SITE)
    factors = {"rnap": {"start": -41, "matrix": "rnap", "energy": -5, "copies": 5000}}
    matrices, exclusions, interactions = {"rnap": {"values": RNAP}}, [], {}
    places = {"a1": (-115, -80), "a2": (-78, -43), "r": (1, 45)}
    for name in rng.permutation(list(places))[: rng.integers(1, 4)].tolist():
        width = int(rng.integers(10, 23))
        start = int(rng.integers(places[name][0], places[name][1] - width + 1))
        matrix = rng.gamma(2, rng.uniform(0.3, 1), (width, 1)) * rng.uniform(0.5, 1.5, (width, 4))
        matrix[np.arange(width), bases[TSS + start :][:width]] = 0
        matrices[f"file:{name}.txt"] = {"values": matrix}
        energy = np.log(50 / 4641652) - rng.uniform(np.log(0.2), np.log(50))
        factors[name] = {"start": start, "matrix": f"{name}.txt", "energy": energy, "copies": 50}
        if name == "r":
            exclusions.append("rnap+r")
        else:
            interactions[f"rnap+{name}"] = rng.uniform(-3, -1)
    settings = {
        "promoter": {"sequence": dna.decode(bases), "tss": TSS},
        "factors": factors,
        "exclusions": exclusions,
        "interactions": interactions,
        "assay": assay,
        "library": {"size": size, **(library or {})},
        "readout": {"depth": depth, **(readout or {})},
    }
    libraries = {}
    if listed:
        settings["library"]["fasta"] = "listed.fa"
        variants = compress(dna.decode_all(listed(bases, size, rng)))
        libraries["listed.fa"] = {"length": LENGTH, "variants": variants}
    return Model.build(Scenario.model_validate(settings), Inputs({}, matrices, libraries))


def experiment(model, seed, replicate):
    """Our calls and the smoothed footprint of one simulated dataset."""
    drawn = Replicate(model.mutagenesis, seed, replicate)
    (counts,) = drawn.counts([model])
    dropouts, analysis = counts.kept is not None, model.settings.analysis
    datasets = [(counts.expression(), counts.kept)]
    result = footprints(drawn.recorded(model), datasets, 1, analysis, dropouts=dropouts)
    search = Scorer(drawn, model).search(model, counts)
    calls = extend_over_gaps(search.calls, search.tested) if search else []
    return calls, smooth(result.information[0], analysis.smoothing)


def above(footprint, threshold):
    """The plain caller: runs of positions whose smoothed information passes a threshold."""
    edges = np.flatnonzero(np.diff(footprint > threshold, prepend=False, append=False))
    return [Call(start, stop, 0.0, 0.0) for start, stop in edges.reshape(-1, 2).tolist()]
