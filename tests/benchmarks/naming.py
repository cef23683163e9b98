"""Naming sites' factors: on the shared study, on planted motifs, and what it costs.

python tests/benchmarks/naming.py ../shared/data real|planted|cost
"""

import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from measuring import machine, table
from study import run_study

import mprasweep
from mprasweep.files.motifs import counted
from mprasweep.simulation.binding.conversion import as_energies

sys.path.append(str(Path(__file__).parents[1]))
import motifs
import studies

SIZES, PROMOTERS, SHUFFLES = (500, 2000, 8000), 100, 10
MISFIT = 0.5  # kBT, by which each true cost differs from the motif's


def planted(data, scratch):
    """The site is one of the factor's own, and is left out of its motif."""
    sites = motifs.regulondb_sites(data / "motifs/PSSMSet.txt")
    counts = {name: counted(own) for name, own in sites.items()}
    usable = [name for name, own in sites.items() if len(own) >= 6 and len(own[0]) <= 30]
    rows = []
    for size in SIZES:
        rng, found = np.random.default_rng(0), []
        for seed in range(PROMOTERS):
            name, reverse = str(rng.choice(usable)), bool(rng.integers(2))
            site, *others = rng.permutation(sites[name]).tolist()
            truth = as_energies(counts[name], "counts", 0.5, None)
            start = 5 if seed % 2 else -50 - len(site)
            truth += rng.normal(0, MISFIT, truth.shape)
            scenario = motifs.planted(site, truth, scratch, start, reverse)
            scenario |= {"assay": "reg_seq", "library": {"size": size}}
            (config := scratch / "my.yaml").write_text(
                yaml.safe_dump({"scenarios": {"s": scenario}})
            )
            reads = mprasweep.simulate("s", seed, config=config)
            given = counts | {name: counted(others)}
            without = {key: each for key, each in counts.items() if key != name}
            own = f"start < {start + len(site)} and end >= {start} and kind != 'rnap'"
            names = [
                set(mprasweep.call_sites(reads, motifs=path).query(own)["factor"])
                for each in (given, without, motifs.shuffled(given, rng))
                for path in [motifs.write_jaspar(each, scratch / "m.jaspar")]
            ]
            wrong = names[0] - {name, ""}
            found.append([bool(names[0]), name in names[0], bool(wrong), *map(any, names[1:])])
        rows.append([f"{size:,}", *(f"{share:.0%}" for share in np.mean(found, axis=0))])
    header = "Variants", "Called", "Named rightly", "Wrongly", "Its motif absent", "Motifs shuffled"
    table(header, rows)


def real(data, scratch):
    sites = motifs.regulondb_sites(data / "motifs/PSSMSet.txt")
    published = pd.read_csv(data / "regseq/published_sites.csv").query("kind != 'rnap'").dropna()
    published = published[published["name"].isin(sites)]
    found, nulls, seen = [], [], set()
    for folder in (data / "regseq", data / "regseq/survey"):
        wild_types = studies.wild_types(folder)
        known, counts = motifs.known_sites(sites, wild_types), motifs.left_out(sites, wild_types)
        known += map(tuple, published[["promoter", "name", "start", "end"]].values)
        sets = [
            counts,
            *(motifs.shuffled(counts, np.random.default_rng(n)) for n in range(SHUFFLES)),
        ]
        sets.append({name: each[::-1] for name, each in counts.items()})
        for promoter, calls, factors in studies.named(folder, sets, scratch, seen):
            seen.add(promoter)
            own = [each[1:] for each in known if each[0] == promoter]
            found += [(promoter, *each) for each in motifs.verdicts(calls, factors[0], own)]
            nulls.append([len(calls), *(sum(f["calls"] for f in each) for each in factors[1:])])
    frame = pd.DataFrame(found, columns=["Promoter", "Place", "Named", "p", "Known", "Verdict"])
    table(frame.columns, frame.query("Verdict != 'no call'").values)
    print(frame["Verdict"].value_counts().to_dict())
    calls, *mixed, backward = np.sum(nulls, axis=0)
    print(f"Of {calls} calls, {np.mean(mixed) / calls:.1%} are named by shuffled motifs", end=" ")
    print(f"(at most {max(mixed) / calls:.1%}), and {backward / calls:.1%} by ones read backward.")


def cost(data, scratch):
    seconds = []
    for number, more in enumerate(([], ["--motifs", data / "motifs/PSSMSet.txt"]) * 2):
        (out := scratch / str(number)).mkdir()
        seconds.append(run_study(data / "regseq", out, "", *more).seconds)
    plain, named = np.reshape(seconds, (-1, 2)).mean(axis=0)
    print(
        f"The study takes {plain:.1f} s, and {named:.1f} s with motifs: {named / plain:.2f} times."
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("part", choices=["real", "planted", "cost"])
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    print(machine(), end="\n\n")
    with tempfile.TemporaryDirectory() as folder:
        globals()[options.part](options.data.absolute(), Path(folder))
