"""What a dataset of each real assay costs, beside one of the paper's with read noise.

python tests/benchmarks/assays.py
"""

import statistics
import time

from measuring import machine, table
from threadpoolctl import threadpool_limits

import mprasweep

ROUNDS = 5
ASSAYS = "paper", "reg_seq", "sort_seq"
COPIES = {"copies": {"path": "factors.repressor.copies", "values": range(1, 51)}}
WORK = {"shared library": {"axes": COPIES, "replicates": 4}, "new library": {"replicates": 100}}


def milliseconds(assay, work):
    sweep = {"scenario": "simple_repression", "set": {"assay": assay, "readout.depth": 20}} | work
    start = time.perf_counter()
    datasets = mprasweep.run_sweep(sweep, progress=False)["noise"].size
    return 1e3 * (time.perf_counter() - start) / datasets


def row(name, work):
    rounds = [[milliseconds(assay, work) for assay in ASSAYS] for _ in range(ROUNDS)]
    ratios = (statistics.median(each[i] / each[0] for each in rounds) for i in (1, 2))
    return name, f"{statistics.median(r[0] for r in rounds):.2f}", *(f"{r:.1f}" for r in ratios)


if __name__ == "__main__":
    print(machine(), end="\n\n")
    with threadpool_limits(1):
        header = [
            "5,000 variants at depth 20",
            "`paper` (ms)",
            "`reg_seq`, times",
            "`sort_seq`, times",
        ]
        table(header, (row(*each) for each in WORK.items()))
