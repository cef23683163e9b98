from pathlib import Path

import numpy as np
import pytest

import mprasweep
import oracle
from mprasweep import InputError, dna
from support import build_cube, project_of

LAC = mprasweep.scenario("constitutive").wild_type


def variants(**library):
    return mprasweep.simulate(mprasweep.scenario("constitutive", {"library": library}))[
        "seq"
    ].tolist()


def test_every_single_substitution():
    assert variants(kind="singles") == oracle.singles(LAC, 0, 160)
    assert variants(kind="singles", window=[-35, -30]) == oracle.singles(LAC, 80, 86)


def test_scrambled_tiles_take_turns_and_reach_the_end():
    drawn = variants(kind="tiles", window=[-40, -14], tile_width=8, tile_step=6, size=9000)
    starts = [75, 81, 87, 93, 94] * 1800
    assert all(oracle.is_scrambled(v, LAC, s, 8) for v, s in zip(drawn, starts, strict=True))
    assert len(set(drawn)) > 1000


@pytest.mark.parametrize("count", ["fixed", "binomial"])
def test_a_window_takes_the_rate(count):
    mutated = dna.encode_all(variants(window=[-50, -1], count=count), 160) != dna.encode(LAC)
    assert np.flatnonzero(mutated.any(axis=0)).tolist() == list(range(65, 115))
    assert mutated.sum(axis=1).mean() == pytest.approx(5, rel=0.03)


def test_a_pool_is_the_simulated_library_and_reads_back_as_one(cli, tmp_path):
    cli("library", "constitutive", "--set", "library.size=50", "--out", "pool.fasta")
    lines = Path("pool.fasta").read_text().splitlines()
    assert lines[1::2] == variants(size=50) == variants(fasta="pool.fasta")
    changes = [
        f"{a}{i - 115:+}{b}" for i, (a, b) in enumerate(zip(LAC, lines[1], strict=True)) if a != b
    ]
    assert lines[0] == f">variant_1 {','.join(changes)}"

    text = "sweeps: {s: {scenario: constitutive, set: {library.fasta: pool.fasta}}}"
    build_cube(tmp_path, text)
    before = project_of(tmp_path, text).planned("s").plan.digest
    Path("pool.fasta").write_text("\r\n".join(lines[3::2]).lower())
    assert project_of(tmp_path, text).planned("s").plan.digest != before
    assert variants(fasta="pool.fasta") == lines[3::2]
    assert lines[1] in cli("simulate", "results/cubes/s.nc").out


@pytest.mark.parametrize(
    ("library", "pool", "message"),
    [
        ({"mutation_rate": 0.005}, "", "rounds down to no mutation; raise it to 0.0063"),
        ({"window": [-3, 3]}, "", "0.1 of 7 bases"),
        ({"window": [0, 45]}, "", "library.window: 0..45 lies off"),
        ({"kind": "tiles", "size": 10}, "", "cannot cover 31 tiles"),
        ({"fasta": "p.fa"}, f">a\n{LAC}\n>b\n{LAC[1:]}", "p.fa, line 3: .*159 bases"),
        ({"fasta": "p.fa"}, f">a\nAA{LAC}", "162 bases, and the promoter 160"),
        ({"fasta": "p.fa"}, f">a\nN{LAC[1:]}", "p.fa, line 2: 'N'"),
        ({"fasta": "p.fa", "kind": "singles"}, "", "remove one"),
    ],
)
def test_refusals(tmp_path, monkeypatch, library, pool, message):
    monkeypatch.chdir(tmp_path)
    Path("p.fa").write_text(pool)
    with pytest.raises(InputError, match=message):
        variants(**library)
