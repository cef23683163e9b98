"""`mprasweep study` on the shared Reg-Seq study: what it finds, its false calls, and its cost.

    python tests/benchmarks/study.py ../shared/data/regseq sites|nulls|cost [--release PYTHON]

`--release` is a Python with an earlier release, whose `footprint` is then scored beside ours.
"""

import argparse
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from measuring import MPRASWEEP, machine, measure, table
from threadpoolctl import threadpool_limits

sys.path.append(str(Path(__file__).parents[1]))
import studies

READ = ["--length", "160", "--tss", "115"]
SHUFFLES, HALVINGS = 10, 3
EACH_TABLE = """
import sys, pandas as pd, mprasweep, warnings
warnings.simplefilter("ignore")
folder, samples = sys.argv[1], pd.read_csv(sys.argv[1] + "/samples.csv")
found = []
for s in samples.itertuples():
    rows = pd.read_csv(f"{folder}/{s.file}", sep=r"\\s+")
    alpha = 0.01 / (samples["promoter"] == s.promoter).sum()
    rows["seq"] = rows["seq"].str[:160]
    calls = mprasweep.call_sites(rows, tss=115, sum_barcodes=True, alpha=alpha)
    found.append(calls.assign(promoter=s.promoter))
pd.concat(found).to_csv("sites.csv")
"""


def run_study(folder, out, sheet="", *more):
    wild_types = ["--wild-type", folder / "wild_types.fa", "--reference", "LB", "--cores", "2"]
    command = [*MPRASWEEP, "study", sheet or folder / "samples.csv", *READ, *wild_types, *more]
    return measure([*command, "--out", "."], out)


def sites(folder, release):
    with tempfile.TemporaryDirectory() as out:
        found = {}
        if release:
            measure([release.absolute(), "-c", EACH_TABLE, folder], out)
            found["The release, on each table"] = pd.read_csv(Path(out, "sites.csv"))
            Path(out, "sites.csv").unlink()
        run_study(folder, out)
        found["`study`"] = ours = pd.read_csv(Path(out, "sites.csv"))
        found["`study --min-effect 0.3`"] = ours[ours["effect"].abs() >= 0.3]
        missed = studies.missed_changes(pd.read_csv(Path(out, "differences.csv")))
    scores = {name: studies.recovery(folder, calls) for name, calls in found.items()}
    table(
        ["Caller", "Sites found", "By chance", "Beyond chance", "bp called"],
        (
            [k, f"{n} of {of}", f"{c:.1f}", f"{n - c:.1f}", f"{bp:.1%}"]
            for k, (n, of, c, bp) in scores.items()
        ),
    )
    print(f"Known changes missed: {missed}")


def null_results(folder, promoter):
    rng, tables = (
        np.random.default_rng(list(promoter.encode())),
        studies.tables_of(folder, promoter),
    )

    def any_site(trials):
        return [bool(studies.findings(folder, promoter, each).sites) for each in trials]

    with threadpool_limits(1):
        mixed = (studies.shuffled(tables, rng) for _ in range(SHUFFLES))
        halves = (
            studies.halved(tables[c], rng) for c in ("LB", "Anaero", "heat", "xylara") * HALVINGS
        )
        results = [
            any_site(mixed),
            [bool(studies.findings(folder, promoter, each).differences) for each in halves],
        ]
        families = [studies.shuffled_in_families(tables, rng) for _ in range(SHUFFLES)]
        apart = mock.patch(
            "mprasweep.analysis.calling.near_copies.parent_variants",
            lambda _, own: np.arange(own.size),
        )
        for merging in (nullcontext(), apart):
            with merging:
                results.append(any_site(families))
        return results


def nulls(folder, _):
    promoters = pd.read_csv(folder / "samples.csv")["promoter"].unique()
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(partial(null_results, folder), promoters))
    names = (
        "Counts shuffled: any site",
        "Barcodes halved: any difference",
        "Counts shuffled, each variant's with those of its near copies: any site",
        "The same, if near copies were not merged",
    )
    trials = (np.concatenate(each) for each in zip(*results, strict=True))
    table(
        ["Null", "Trials", "Share"],
        ([n, t.size, f"{t.mean():.1%}"] for n, t in zip(names, trials, strict=True)),
    )


def cost(folder, _):
    samples = pd.read_csv(folder / "samples.csv")
    samples["file"] = [folder / file for file in samples["file"]]
    with tempfile.TemporaryDirectory() as once, tempfile.TemporaryDirectory() as ten:
        first, again = (run_study(folder, once) for _ in range(2))
        fasta = (folder / "wild_types.fa").read_text()
        Path(ten, "wild_types.fa").write_text(
            "".join(fasta.replace(">", f">{i}") for i in range(10))
        )
        copies = (samples.assign(promoter=f"{i}" + samples["promoter"]) for i in range(10))
        pd.concat(copies).to_csv(Path(ten, "samples.csv"), index=False)
        large = run_study(Path(ten), ten)
        # Every tenth table stands for the loop, as each takes about as long.
        some = [
            [*MPRASWEEP, "footprint", file, *READ, "--out", "f"] for file in samples["file"][::10]
        ]
        loop = np.mean([measure(command, once).seconds for command in some]) * len(samples)
    runs = {f"{len(samples)} tables": first, "Again": again, f"{10 * len(samples):,} tables": large}
    table(
        ["Study", "Time (s)", "Largest process (MB)"],
        ([name, f"{usage.seconds:.0f}", f"{usage.megabytes:.0f}"] for name, usage in runs.items()),
    )
    print(f"A loop of footprint: {loop:.0f} s; the study takes 1/{loop / first.seconds:.0f} of it.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("part", choices=["sites", "nulls", "cost"])
    parser.add_argument("--release", type=Path)
    options = parser.parse_args()
    print(machine(), end="\n\n")
    globals()[options.part](options.folder.absolute(), options.release)
