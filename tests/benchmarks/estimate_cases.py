"""The sweeps that estimates.py measures: named ones, and random combinations of settings."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

Settings = dict[str, Any]


@dataclass
class Case:
    """`changes` are to the scenario, by dotted path. Without `replicates`, they are chosen.

    With `gathered`, its cube is made too. With `grown`, the shard is then written again from that
    cube, as when a sweep has grown.
    """

    name: str
    changes: Settings = field(default_factory=dict)
    axes: Settings = field(default_factory=dict)
    scenario: str | None = "simple_repression"
    record: tuple[str, ...] = ("footprint",)
    metric: bool = False
    replicates: int | None = None
    gathered: bool = False
    grown: bool = False


def bases(length: int, rng: random.Random) -> str:
    return "".join(rng.choices("ACGT", k=length))


def promoter(length: int) -> Settings:
    return {"promoter": {"sequence": bases(length, random.Random(length)), "tss": length - 35}}


def activators(count: int, copies: int = 50, interaction: float = -1) -> Settings:
    """So many more factors on `constitutive`, which then has 2 ** (count + 1) states."""
    changes: Settings = {}
    for number in range(count):
        site = {"start": -112 + 5 * number, "matrix": {"length": 10}}
        changes[f"factors.a{number}"] = site | {"energy": -11, "copies": copies}
        changes[f"interactions.rnap+a{number}"] = interaction
    return changes


def driven(count: int) -> Settings:
    return activators(count) | {"drive": {"rnap+a0>a0": 2}}


def tight(count: int) -> Settings:
    """Scarce factors that bind in pairs, so that titration needs Newton's method."""
    pairs = {f"interactions.a{n}+a{n + 1}": -10 for n in range(0, count - 1, 2)}
    return activators(count, copies=20) | pairs | {"promoter_copies": 50}


def axis(path: str, first: float, last: float, count: int, scale: str = "linear") -> Settings:
    values = {"from": first, "to": last, "count": count, "scale": scale}
    return {path.rpartition(".")[2]: {"path": path, "values": values}}


def shared(points: int = 40) -> Settings:
    """An axis whose points share one library."""
    return axis("factors.rnap.energy", -6, -3, points)


def size(variants: int) -> Settings:
    return {"library.size": variants}


SITES, FOUND, MATRIX = ("sites",), ("found",), ("footprint", "shift_matrix")
REG_SEQ, SPARSE, SORT_SEQ = ({"assay": name} for name in ("reg_seq", "sparse_reg_seq", "sort_seq"))
SCAN, NOISY_COPIES = {"factors.rnap.scan": True}, {"copy_number_cv": 0.5}
UNEVEN = {"library.spectrum": [[0, 1, 4, 1], [1, 0, 1, 6], [6, 1, 0, 1], [1, 4, 1, 0]]}
INDUCTION = {"k_active": 1e-4, "k_inactive": 1e-6, "epsilon_ai": 4.5, "inactive_energy": -1}
LISTED = {
    "library.fasta": "variants.fa",
    "promoter": {"file": "promoters.fa", "record": "p0", "tss": 115},
}
ALL_RECORDS = {"record": {"path": "promoter.record", "values": "all"}}


def mechanisms() -> Iterator[Case]:
    def case(name: str, changes: Settings, points: int = 40) -> Case:
        return Case(name, changes, shared(points), "constitutive")

    for scenario in ("constitutive", "simple_activation", "double_repression_xor", "mar"):
        yield Case(scenario, {}, shared(), scenario)
    for scenario in ("inducible_repression", "lac_looping", "driven_activation"):
        yield Case(scenario, {}, shared(), scenario)
    yield case("two start sites", activators(1) | {"factors.a0.transcribes": 0.5})
    yield case("64 states", activators(5))
    yield case("128 states", activators(6))
    yield case("4,096 states", activators(11), 4)
    yield case("65,536 states", activators(15) | size(500), 4)
    yield Case("loop, copy_number_cv", NOISY_COPIES, shared(), "lac_looping")
    yield Case("copy_number_cv", NOISY_COPIES, shared())
    yield Case("scan, new libraries", SCAN)
    yield Case("scan, shared library", SCAN, shared(200))
    yield Case("scan, swept scale", SCAN, axis("factors.rnap.matrix_scale", 0.5, 1.5, 20))
    yield Case("scan, 1,000 bp", SCAN | promoter(1000) | size(1000))
    yield Case("titration", {"promoter_copies": 50}, shared())
    yield Case("titration, copy_number_cv", {"promoter_copies": 50} | NOISY_COPIES, shared())
    yield Case("titration, scan", {"promoter_copies": 50} | SCAN, shared())
    yield Case("titration, induction", {"promoter_copies": 50}, shared(), "inducible_repression")
    yield Case("titration, activator", {"promoter_copies": 50}, shared(), "simple_activation")
    yield Case(
        "titration, two repressors", {"promoter_copies": 50}, shared(), "double_repression_or"
    )
    yield Case("titration, mar", {"promoter_copies": 100}, shared(), "mar")
    yield case("titration, 1 factor", {"promoter_copies": 50})
    yield case("titration, 64 states", activators(5) | {"promoter_copies": 50})
    yield case("titration, 256 states", activators(7) | {"promoter_copies": 50}, 4)
    yield case("titration, tight pair", tight(2))
    yield case("titration, tight pair, 100 variants", tight(2) | size(100))
    yield case("titration, tight pair, one promoter", tight(2) | {"promoter_copies": 1})
    yield case("titration, tight pairs, 32 states", tight(4), 10)
    yield case("titration, tight pairs, 128 states", tight(6), 4)
    yield case("drive, 4 states", driven(1))
    yield case("drive, 8 states", driven(2))
    yield case("drive, 16 states", driven(3), 10)
    yield case("drive, 16 states, 100 variants", driven(3) | size(100))
    yield case("drive, 16 states, strong", driven(3) | {"drive": {"rnap+a0>a0": 40}}, 10)
    yield case("drive, 32 states", driven(4), 4)
    yield case("drive, 64 states", driven(5) | size(1000), 2)
    yield case("drive, 128 states", driven(6) | size(200), 2)
    yield case("drive, induction", driven(2) | {"factors.a1.induction": INDUCTION}, 10)
    yield case("drive, scan, copy_number_cv", driven(2) | SCAN | NOISY_COPIES, 10)
    copies = {"copies": {"path": "factors.a3.copies", "values": [0, 1, 10, 100, 1000]}}
    yield Case("drive, copies from 0", driven(4) | size(1000), copies, "constitutive")


def assays() -> Iterator[Case]:
    readouts = {
        "reg_seq": REG_SEQ,
        "sparse_reg_seq": SPARSE,
        "sort_seq": SORT_SEQ,
        "depth": {"readout.depth": 20},
        "PCR": {"readout.pcr_cycles": 20},
        "sampled_fraction": {"readout.sampled_fraction": 0.01},
        "error_rate": {"readout.error_rate": 0.01},
        "reg_seq, 100 variants": REG_SEQ | size(100),
        "sort_seq, 100 variants": SORT_SEQ | size(100),
    }
    for name, changes in readouts.items():
        yield Case(f"{name}, new libraries", changes)
        yield Case(f"{name}, shared library", changes, shared())
    thinned = {"readout.pcr_cycles": 10, "readout.sampled_fraction": 0.1}
    yield Case("reg_seq, PCR, sampled_fraction", REG_SEQ | thinned, shared(10))
    yield Case("PCR, swept cycles", {}, axis("readout.pcr_cycles", 0, 30, 31))
    yield Case("reg_seq, 1,000 barcodes", REG_SEQ | {"library.barcodes": 1000}, shared(4))
    yield Case("reg_seq, swept barcodes", REG_SEQ, axis("library.barcodes", 1, 20, 20))
    yield Case("sparse_reg_seq, 50,000 variants", SPARSE | size(50_000), replicates=50)
    yield Case("abundance_spread", REG_SEQ | {"library.abundance_spread": 1})
    gates = {"readout.sort_bins": 16, "library.barcodes": 10}
    yield Case("sort_seq, 16 bins, barcodes", SORT_SEQ | gates | size(100_000))
    yield Case("highest error_rate", REG_SEQ | {"readout.error_rate": 0.05} | size(100_000))


def libraries() -> Iterator[Case]:
    kinds = {
        "5,000 variants": {},
        "100 variants": size(100),
        "250,000 variants": size(250_000),
        "binomial": {"library.count": "binomial"},
        "singles": {"library.kind": "singles"},
        "tiles": {"library.kind": "tiles"},
        "listed": LISTED,
        "80 bp": promoter(80),
        "1,000 bp": promoter(1000),
        "5,000 bp": promoter(5000) | size(1000),
    }
    for name, changes in kinds.items():
        yield Case(f"{name}, new libraries", changes)
        yield Case(f"{name}, shared library", changes, shared(100))
    for spectrum in ("transitions", "gc_to_at"):
        yield Case(spectrum, {"library.spectrum": spectrum})
    yield Case("uneven spectrum", UNEVEN)
    yield Case("uneven spectrum, binomial", UNEVEN | {"library.count": "binomial"})
    yield Case("window", {"library.window": [-20, 19]})
    yield Case("rate of 0.01", {"library.mutation_rate": 0.01})
    yield Case("rate of 0.6", {"library.mutation_rate": 0.6})
    yield Case("singles, 5,000 bp", promoter(5000) | {"library.kind": "singles"}, shared())
    yield Case("1,000,000 variants, new libraries", size(1_000_000))
    yield Case("1,000,000 variants, shared library", size(1_000_000), shared(4))
    yield Case("1,000,000 variants, reg_seq", size(1_000_000) | REG_SEQ)
    yield Case("1,000,000 variants, sparse_reg_seq", size(1_000_000) | SPARSE)
    yield Case("1,000,000 variants, sort_seq", size(1_000_000) | SORT_SEQ)
    yield Case("swept size", {}, axis("library.size", 100_000, 500_000, 5))


def analyses() -> Iterator[Case]:
    yield Case("no record", {}, shared(), record=())
    yield Case("shift_matrix", {}, shared(), record=MATRIX)
    yield Case("shift_matrix, 100 variants", size(100), shared(400), record=MATRIX)
    yield Case("median", {"analysis.threshold": "median"}, shared())
    yield Case("bases", {"analysis.alphabet": "bases"}, shared())
    yield Case("10 bins", {"analysis.bins": 10}, shared())
    yield Case("100 bins, bases", {"analysis.bins": 100, "analysis.alphabet": "bases"}, shared())
    yield Case("100 bins, 250,000 variants", {"analysis.bins": 100} | size(250_000))
    yield Case("smoothing", {"analysis.smoothing": 101} | size(100), shared(400))
    called = {
        "paper": {},
        "reg_seq": REG_SEQ,
        "sparse_reg_seq": SPARSE,
        "sort_seq": SORT_SEQ,
        "100 variants": REG_SEQ | size(100),
        "50,000 variants": REG_SEQ | size(50_000),
        "500,000 variants": REG_SEQ | size(500_000),
        "singles": REG_SEQ | {"library.kind": "singles"},
        "tiles": REG_SEQ | {"library.kind": "tiles"},
        "scan": REG_SEQ | SCAN,
        "1,000 bp": REG_SEQ | promoter(1000),
        "5,000 bp": REG_SEQ | promoter(5000) | size(1000),
    }
    for name, changes in called.items():
        yield Case(f"sites, {name}", changes, record=SITES)
    yield Case("sites, shared library", REG_SEQ, shared(20), record=SITES)
    yield Case("sites, mar", REG_SEQ, {}, "mar", SITES)
    yield Case("sites, mar, paper", {}, {}, "mar", SITES)
    yield Case("sites, constitutive", REG_SEQ, {}, "constitutive", SITES)
    yield Case("found", REG_SEQ, record=FOUND)
    yield Case("found, mar", REG_SEQ, {}, "mar", FOUND)
    yield Case("found, tiles", REG_SEQ | {"library.kind": "tiles"}, {}, "mar", FOUND)
    yield Case("found, scan", REG_SEQ | SCAN, record=FOUND)
    yield Case("found, drive", REG_SEQ | driven(4), {}, "constitutive", FOUND)
    yield Case("metric", {}, shared(), metric=True)
    yield Case("metric, 100 variants", size(100), shared(), metric=True)
    yield Case("metric, 1,000 bp", promoter(1000) | size(50_000), metric=True)
    yield Case("metric, sparse_reg_seq", SPARSE | size(200_000), metric=True)
    yield Case("metric, sites, scan", REG_SEQ | SCAN, shared(10), record=SITES, metric=True)


def grids() -> Iterator[Case]:
    rates = axis("library.mutation_rate", 0.05, 0.2, 2000)
    starts = {"start": {"path": "factors.repressor.start", "values": list(range(-110, 20))}}
    vary = {
        "copies": {"path": "factors.repressor.copies", "from": 1, "to": 1000, "scale": "log"},
        "rate": {"path": "library.mutation_rate", "from": 0.05, "to": 0.2},
    }
    ensemble = {"promoter": {"ensemble": "e_coli", "samples": 40}}
    yield Case("many points", size(100), shared(6000), replicates=1)
    yield Case("many points, mar", size(100), shared(4000), "mar", replicates=1)
    many_states = activators(11) | size(10)
    yield Case("many points, 4,096 states", many_states, shared(2000), "constitutive", replicates=1)
    yield Case("many points, own libraries", size(100), rates, replicates=1)
    inner = shared(10) | axis("library.mutation_rate", 0.05, 0.2, 200)
    yield Case("many points, libraries innermost", {}, inner, replicates=1)
    yield Case("many replicates", size(100), shared(2), replicates=7000, gathered=True)
    yield Case("swept start", {}, shared(4) | starts)
    yield Case(
        "swept scale, 250,000 variants",
        size(250_000),
        axis("factors.rnap.matrix_scale", 0.5, 1.5, 40),
    )
    yield Case("samples", {}, {"draw": {"samples": 128, "vary": vary}})
    yield Case("ensemble", {}, ensemble, None)
    yield Case("ensemble, found", {}, ensemble, None, FOUND)
    ensemble = {"promoter": {"ensemble": "e_coli", "samples": 5000}}
    yield Case("ensemble of 5,000", size(100), ensemble, None, replicates=1, gathered=True)
    records = size(100) | {"promoter": {"file": "promoters.fa", "tss": 115}}
    yield Case("20,000 records", records, ALL_RECORDS, replicates=1, gathered=True)
    yield Case("small cube", {}, shared(), gathered=True, grown=True)
    wide = promoter(1000) | size(100) | {"library.mutation_rate": 0.01}
    large: Settings = {"gathered": True, "grown": True}
    yield Case("cube of 380 MB", wide, shared(400), record=MATRIX, replicates=20, **large)
    yield Case("cube of 260 MB", size(100), shared(1000), replicates=100, **large)


def random_case(number: int, rng: random.Random) -> Case:
    """A combination of settings, which the schema may refuse."""

    def between(low: float, high: float) -> float:
        return math.exp(rng.uniform(math.log(low), math.log(high)))

    count, length = rng.choice([1, 1, 2, 2, 3, 4, 5, 7]), round(between(150, 1500))
    variants, points = round(between(100, 1e6)), rng.choice([1, 3, 10, 50, 300])
    changes = promoter(length) | size(variants)
    changes |= activators(count, round(between(5, 500)), rng.uniform(-6, 2))
    changes["library.mutation_rate"] = between(0.02, 0.2)
    mechanism = {
        "equilibrium": {},
        "exclusion": {"exclusions": ["rnap+a0"]},
        "loop": {"loops": {"a0+a1": 8}},
        "drive": {"drive": {"rnap+a0>a0": rng.uniform(-5, 10)}},
        "titration": {"promoter_copies": round(between(2, 500))},
        "paired titration": {
            "promoter_copies": round(between(2, 500)),
            "interactions.a0+a1": rng.uniform(-12, -2),
        },
    }
    assay = {"paper": {}, "reg_seq": REG_SEQ, "sparse_reg_seq": SPARSE, "sort_seq": SORT_SEQ}
    library = {
        "random": {},
        "binomial": {"library.count": "binomial"},
        "uneven": UNEVEN,
        "gc_to_at": {"library.spectrum": "gc_to_at"},
        "tiles": {"library.kind": "tiles"},
        "singles": {"library.kind": "singles"},
    }
    extras = {
        "scan": {"factors.a0.scan": True},
        "induction": {"factors.a0.induction": INDUCTION},
        "cv": NOISY_COPIES,
        "PCR": {"readout.pcr_cycles": rng.randint(1, 25)},
        "sampled": {"readout.sampled_fraction": between(0.001, 0.5)},
        "errors": {"readout.error_rate": between(1e-4, 0.02)},
        "barcodes": {"library.barcodes": between(1, 50)},
        "bins": {"analysis.bins": rng.randint(3, 20)},
        "bases": {"analysis.alphabet": "bases"},
    }
    words = [rng.choice(list(each)) for each in (mechanism, assay, library)]
    words += [word for word in extras if rng.random() < 0.15]
    for word in words:
        changes |= (mechanism | assay | library | extras)[word]
    swept = rng.choice(
        [
            shared(points + 1),
            axis("factors.a0.matrix_scale", 0.5, 2, points + 1),
            axis("factors.rnap.copies", 500, 5000, points + 1, "log"),
            axis("library.mutation_rate", 0.03, 0.15, points + 1),
        ]
    )
    axes = swept if points > 1 else {}
    record = rng.choice([("footprint",), ("footprint",), MATRIX, SITES, FOUND])
    metric = rng.random() < 0.15
    words += [record[-1], *(["metric"] if metric else [])]
    words += [f"{count + 1} factors", f"{length} bp", f"{variants} variants"]
    words += [f"{points + 1} of {name}" for name in axes]
    return Case(f"{number}: {', '.join(words)}", changes, axes, "constitutive", record, metric)


def write_inputs(folder: Path) -> None:
    """The files that cases name."""
    rng = random.Random(0)
    promoters = [bases(160, rng) for _ in range(20_000)]
    variants = [
        "".join(rng.choice("ACGT") if rng.random() < 0.1 else base for base in promoters[0])
        for _ in range(20_000)
    ]
    for name, sequences in (("promoters.fa", promoters), ("variants.fa", variants)):
        (folder / name).write_text("".join(f">p{n}\n{each}\n" for n, each in enumerate(sequences)))
    (folder / "metric.py").write_text("def rows(table, scenario):\n    return len(table)\n")


def named_cases() -> Iterator[Case]:
    return itertools.chain(mechanisms(), assays(), libraries(), analyses(), grids())
