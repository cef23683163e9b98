"""Motifs, sequence files, and placing factors by their bases."""

from pathlib import Path

import numpy as np
import pytest

import formats
import mprasweep
from mprasweep import InputError, dna
from mprasweep.simulation.description import describe
from support import project_of

BASE = mprasweep.scenario("simple_repression", {"library.size": 40})
LAC, VARIANTS = BASE.wild_type, mprasweep.simulate(BASE)["seq"]
O1 = LAC[115:136]

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def p_bound(changes):
    return mprasweep.p_bound(mprasweep.scenario("simple_repression", changes), VARIANTS)


def with_motif(name, **more):
    text, keys = formats.MOTIFS[name]
    Path(name).write_text(text)
    return {"factors.repressor.matrix": {"file": name, **keys, **more}}


@pytest.mark.parametrize("name", formats.MOTIFS)
def test_one_motif_in_every_format(name):
    np.testing.assert_allclose(
        p_bound(with_motif(name)), p_bound(with_motif("energies")), rtol=1e-9
    )


@pytest.mark.parametrize("name", ["counts", "frequencies", "probabilities", "log2 odds", "ln odds"])
def test_a_table_of_another_kind_gets_a_warning(name):
    kind = formats.MOTIFS[name][1]["kind"].replace("-", "_")
    with pytest.warns(UserWarning, match=f"kind: {kind}"):
        p_bound(with_motif(name) | {"factors.repressor.matrix": {"file": name}})


def test_a_motif_and_a_promoter_on_the_other_strand():
    expected = p_bound(with_motif("energies"))
    sites = {"sites": list(map(dna.reverse_complement, formats.SITES))}
    turned = {"sequence": dna.reverse_complement(LAC), "strand": "-", "tss": 115}
    for changes in (
        {"factors.repressor": {"matrix": sites, "strand": "reverse"}},
        {"factors.repressor": {"matrix": sites, "site": dna.reverse_complement(O1[:10])}},
        {"factors.repressor": {"matrix": sites, "site": O1}},
        {"factors.repressor.matrix": {"sites": formats.SITES}, "promoter": turned},
    ):
        np.testing.assert_allclose(p_bound(changes), expected, rtol=1e-9)


def test_a_range_of_a_record_on_either_strand():
    plasmid = LAC[100:] + "ACGGT" * 1500 + LAC[:100]
    last, turned = len(plasmid), dna.reverse_complement("GG" + LAC + "C" * 7000)
    Path("a.gb").write_text(
        formats.genbank("ACGT" * 9, "x") + formats.genbank(plasmid, "p", "circular")
    )
    Path("b.dna").write_bytes(formats.snapgene(turned))
    Path("c.fa").write_text(f">lac mutant\nACGT\n>lac wild type\nNN{LAC}")
    for promoter in (
        {"file": "a.gb", "record": "p", "range": [last - 99, 60], "start_site": 16},
        {"file": "b.dna", "range": [7001, 7160], "strand": "reverse", "start_site": 7045},
        {"fasta": "c.fa", "record": "lac wild type", "range": [3, 162], "tss": 115},
    ):
        model = mprasweep.scenario("constitutive", {"promoter": promoter})
        assert (model.wild_type, model.tss) == (LAC, 115)


@pytest.mark.parametrize("spacer", range(15, 21))
def test_rnap_finds_its_boxes_at_any_spacer(spacer):
    sequence = (
        LAC[:40] + "TTGACA" + "GCTCAGCGCTAGCGCAGGCC"[:spacer] + "TATAAT" + "GCGCCG" + LAC[115:]
    )
    promoter = {"promoter": {"sequence": sequence, "tss": 58 + spacer}}
    boxes = f"-35 box TTGACA at {-18 - spacer}, spacer {spacer}, -10 box TATAAT at -12"
    for place in (
        {"start": "best"},
        {"site": sequence[40 : 52 + spacer]},
        {"start": -23 - spacer, "spacer": spacer},
    ):
        (row,) = describe(mprasweep.scenario("constitutive", promoter | {"factors.rnap": place}))
        assert row.hexamers == boxes


def test_best_and_a_site_change_nothing_on_lac():
    changes = {"factors.rnap.start": "best", "factors.repressor.site": O1.lower()}
    np.testing.assert_array_equal(p_bound(changes), p_bound({}))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"factors.repressor.site": "C" + O1[1:]},
            rf"neither strand.* 0\.\.20 \(\+ strand, {O1}, 1 unlike",
        ),
        ({"factors.repressor.site": "GTGAGCG"}, r"matches 2 places: -88\.\.-82 .*4\.\.10"),
        ({"factors.repressor.start": O1}, "bases as `site`"),
        ({"factors.repressor": {"start": 0, "site": O1}}, "either start or site"),
        ({"factors.repressor.spacer": 17}, "only a whole `rnap` matrix"),
        ({"factors.rnap.spacer": 21}, "spacer"),
        (
            {"promoter": {"sequence": LAC, "range": [150, 2], "tss": 1, "strand": "-"}},
            "off the promoter",
        ),
        ({"promoter": {"sequence": LAC, "range": [90, 40], "tss": 1}}, "lower end first"),
        ({"promoter": {"sequence": LAC, "range": [1, 161], "tss": 1}}, "only 160 bases"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        p_bound(changes)


def test_check_shows_what_it_understood(cli):
    Path("my.yaml").write_text(
        """
scenarios:
  mine:
    extends: simple_repression
    factors:
      idle: {start: -30, matrix: {length: 8}, energy: -2, copies: 10}
      backwards: {start: -105, matrix: crp, energy: -13, copies: 50}
"""
    )
    out, err = cli("check", "my.yaml")
    p, r = 5000 / 4641652 * np.exp(5), 10 / 4641652 * np.exp(15)
    expected = [
        "repressor",
        "0..20",
        "+",
        f"{r / (1 + p + r):.3g}",
        f"{(1 + p + r) / (1 + p):.3g}",
        O1,
    ]
    assert expected in [line.split() for line in out.splitlines()]
    warned = (
        "idle almost never binds",
        "poor match to the matrix of backwards",
        "rnap and idle overlap",
        "idle has no effect",
        "backwards has no effect",
    )
    assert [sum(each in line for line in err.splitlines()) for each in warned] == [1] * 5
    assert len(err.splitlines()) == 5


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "scenarios: {a: {extends: simple_activation, interactions: {}}}",
            "{rnap+activator: null}",
        ),
        ("sweeps: {s: {scenario: simple_activation, set: {interactions: {}}}}", "removes nothing"),
        ("scenarios: {a: {extends: simple_activation, interactions: null}}", "has no effect"),
        ("design: {scenario: simple_repression, assay: paper, set: {exclusions: []}}", "no effect"),
        (
            "scenarios: {a: {extends: mar, factors:"
            " {p: {start: -99, matrix: rnap, energy: -4, copies: 9}}}}",
            "add `transcribes: 1`",
        ),
    ],
)
def test_silent_mistakes_get_a_warning(tmp_path, capsys, text, expected):
    project_of(tmp_path, text).warn()
    (line,) = capsys.readouterr().err.splitlines()
    assert expected in line


def test_a_factor_can_act_through_another(tmp_path, capsys):
    helper = "factors: {helper: {start: 30, matrix: {length: 8}, energy: -12, copies: 10}}"
    rule = "interactions: {helper+repressor: -3}"
    project_of(
        tmp_path, f"scenarios: {{a: {{extends: simple_repression, {helper}, {rule}}}}}"
    ).warn()
    assert not capsys.readouterr().err
