"""Our speed beside that of the authors' `tregs`, on the same work and in one run.

    python tests/benchmarks/speed.py path/to/theoretical_regseq/src [--paper] [--data FOLDER]

`tregs` needs numba, sympy, biopython and seaborn. Both sides run on one thread, in turns, and each
figure is the median of the rounds. Ours includes validating the settings, drawing the libraries,
the footprint, the shift and the metrics; theirs is a simulation and its footprint only.
"""

import argparse
import importlib
import itertools
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from measuring import MPRASWEEP, machine, measure, table
from threadpoolctl import threadpool_limits

from mprasweep.config.load import Configuration
from mprasweep.pipeline.jobs.project import Project
from mprasweep.sweep.cube import values

ROUNDS = 7
SWEEPS = {
    "shared library": "repressor_copies",
    "new library": "fresh",
    "titration": "titration",
}
FRESH = {"sweeps": {"fresh": {"scenario": "simple_repression", "replicates": 200}}}


def their_datasets(source, model):
    """A function for each kind of work, which simulates and analyses one dataset by `tregs`."""
    sys.path.insert(0, str(source))
    tregs = importlib.import_module("tregs")
    promoter, sites = model.wild_type, model.layout.sites.values()
    sequences = [promoter[site.span] for site in sites]
    rnap, laci = (site.matrix for site in sites)
    plain = tregs.simulate.simrep_pbound, 4641652, 5000, 10, rnap, laci, -5, -15
    promoters = itertools.cycle([1, 26, 51, 76, 101, 126, 151, 196])

    def titrated():
        work = rnap, laci, 5000, 10, next(promoters), 4641652, -5, -15, 0, 0
        dataset((tregs.simulate.simrep_pbound_cp, *work), preset_mutants=library)

    def dataset(work, **library):
        counts = tregs.simulate.sim(promoter, work[0], sequences, *work[1:], **library)
        expression = counts.norm_ct_1
        tregs.footprint.get_info_footprint(
            counts.seq.values, expression, promoter, 2, expression.mean()
        )
        assert len(counts) - model.settings.library.size in (0, 1)  # they add the wild type
        return counts.seq.values

    library = dataset(plain)
    return {
        "shared library": lambda: dataset(plain, preset_mutants=library),
        "new library": lambda: dataset(plain),
        "titration": titrated,
    }


def seconds(function, *arguments):
    start = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - start


def simulate_all(plan):
    for window in values.windows(plan, range(plan.grid.datasets)):
        values.simulate(plan, *window)


def their_paper(project, costs):
    """Their seconds for the paper, from their cost for each dataset, scaled by library size.

    They are given the best case: a library is drawn only where ours is, and every mechanism but
    titration costs what simple repression does.
    """
    total = 0.0
    for name in project.sweeps:
        plan, drawn = project.planned(name).plan, set()
        for model in map(plan.model, range(plan.grid.points)):
            cost = costs["titration" if model.settings.promoter_copies else "shared library"]
            if model.mutagenesis.key not in drawn:
                drawn.add(model.mutagenesis.key)
                cost += costs["new library"] - costs["shared library"]
            total += cost * plan.grid.replicates * model.settings.library.size / 5000
    return total


def whole_paper(costs):
    project = Project(Configuration())
    theirs = their_paper(project, costs)
    datasets = sum(project.planned(name).plan.grid.datasets for name in project.sweeps)
    with tempfile.TemporaryDirectory() as folder:
        first, again = (measure([*MPRASWEEP, "run", "--cores", "2"], folder) for _ in range(2))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text("rule all:\n    input: []\n")
        bare = measure([sys.executable, "-m", "snakemake", "--cores", "2"], folder)
    print(f"The paper: {datasets:,} datasets and {len(project.figures)} figures.")
    print(f"tregs, extrapolated, one core, no figures: {theirs / 3600:.2f} h")
    print(f"Ours, two cores: {first.seconds:.0f} s, or 1/{theirs / first.seconds:.0f} of that")
    print(f"  {first.core_seconds:.0f} core seconds; largest process {first.megabytes:.0f} MB")
    print(f"A rerun: {again.seconds:.2f} s; Snakemake on an empty workflow: {bare.seconds:.2f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="the src folder of theoretical_regseq")
    parser.add_argument("--paper", action="store_true", help="also build the whole paper")
    # Their titration is up to three times slower on the built-in matrices, which would flatter us.
    parser.add_argument("--data", default="published", help="published, or a folder of those files")
    options = parser.parse_args()

    project = Project(Configuration([], FRESH | {"data": options.data}))
    theirs = their_datasets(options.source, project.configuration.model("simple_repression"))
    times = {work: [] for work in SWEEPS}
    with threadpool_limits(1):
        for _ in range(ROUNDS + 1):
            for work, name in SWEEPS.items():
                plan = project.planned(name).plan
                times[work].append(
                    (seconds(theirs[work]), seconds(simulate_all, plan) / plan.grid.datasets)
                )
    # The first round warms both sides up.
    medians = {work: np.median(pairs[1:], axis=0) for work, pairs in times.items()}
    ratios = {work: [a / b for a, b in pairs[1:]] for work, pairs in times.items()}
    print(machine(), end="\n\n")
    table(
        ["One dataset of 5,000 variants", "tregs (ms)", "Ours (ms)", "Ratio", "Range over rounds"],
        (
            [
                work,
                f"{1e3 * a:,.0f}",
                f"{1e3 * b:.3f}",
                f"{statistics.median(ratios[work]):,.0f}",
                f"{min(ratios[work]):,.0f}–{max(ratios[work]):,.0f}",
            ]
            for work, (a, b) in medians.items()
        ),
    )
    if options.paper:
        whole_paper({work: pair[0] for work, pair in medians.items()})


if __name__ == "__main__":
    main()
