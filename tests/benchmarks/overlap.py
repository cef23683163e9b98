"""How often a factor that lies over RNAP's site counts as seen, by each of the two measures.

python tests/benchmarks/overlap.py
"""

from measuring import table

import mprasweep

ENERGIES = [-2, -9, -11, -13, -15]
SWEEP = {
    "scenario": "simple_repression",
    "set": {
        "factors.repressor": {"start": -33, "matrix": {"length": 18}},
        "assay": "reg_seq",
        "library.size": 8000,
        "readout.depth": 30,
    },
    "axes": {"energy": {"path": "factors.repressor.energy", "values": ENERGIES}},
    "record": ["found"],
    "replicates": 200,
}

if __name__ == "__main__":
    shares = mprasweep.run_sweep(SWEEP).sel(factor="repressor").mean("replicate")
    table(
        ["Energy (kBT)", *map(str, ENERGIES)],
        (
            [f"`{name}`", *(f"{share:.1%}" for share in shares[name].values)]
            for name in ("detected", "found")
        ),
    )
