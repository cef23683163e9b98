import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fits
import mprasweep
from mprasweep import InputError, dna
from mprasweep.api.tables import Source
from mprasweep.lab.fitting.likelihoods import likelihood_of
from mprasweep.lab.fitting.pilot import PilotData
from mprasweep.lab.fitting.problem import Posterior
from mprasweep.lab.fitting.promoter import PromoterResponse
from support import project_of

P2 = {"start": -105, "matrix": "rnap", "energy": -4, "copies": 5000, "transcribes": 0.5}
RICH = {
    "loops": (
        "lac_looping",
        {"factors.p2": P2, "interactions.rnap+o3": -1, "factors.o3.strand": "-"},
    ),
    "induced": ("inducible_activation", {"factors.activator.induction.concentration": 1e-6}),
    "silent": ("double_repression_xor", {}),
}


def simulated(name="simple_repression", **changes):
    return mprasweep.simulate(
        mprasweep.scenario(name, {"assay": "reg_seq", "library.size": 1500} | changes)
    )


def as_ratios(table):
    sums = table.groupby("seq").sum()
    return (sums["ct_1"] / sums["ct_0"]).rename("expression").reset_index()


@pytest.mark.parametrize("kind", ["counts", "bins", "expression"])
@pytest.mark.parametrize("scenario", RICH)
def test_the_model_is_the_simulators_and_its_gradient_is_right(scenario, kind):
    name, changes = RICH[scenario]
    assay = {"assay": "sort_seq", "readout.depth": 4} if kind == "bins" else {"assay": "reg_seq"}
    model = mprasweep.scenario(name, changes | assay | {"library.size": 200})
    table = mprasweep.simulate(model)
    source = Source(as_ratios(table) if kind == "expression" else table, model.wild_type, True, {})
    pilot = PilotData.of(*source.chosen(None, None).values())
    promoter = PromoterResponse(model, pilot.mutations)
    ((_, block),) = pilot.measured.variants()
    np.testing.assert_allclose(
        np.exp(promoter.evaluate(promoter.start).log_p), model.architecture.p_bound(block)
    )

    posterior, rng = (
        Posterior(promoter, likelihood_of(pilot.measured, pilot.used), []),
        np.random.default_rng(0),
    )
    vector = posterior.start + 0.2 * rng.standard_normal(posterior.start.size)
    weights, prior = (
        rng.random(block.size),
        posterior.prior_precision(np.full((len(promoter.factors), 2), 0.5)),
    )
    gradient = posterior.loss(vector, weights, prior)[1]
    for place in [
        *rng.choice(posterior.scalars.start, 15),
        *range(posterior.scalars.start, vector.size),
    ]:
        step = 1e-5 * (np.arange(vector.size) == place)
        above, below = (posterior.loss(vector + each, weights, prior)[0] for each in (step, -step))
        assert gradient[place] == pytest.approx((above - below) / 2e-5, rel=1e-4, abs=1e-4)
    one = np.eye(block.size)[7]
    own = posterior.loss(vector, one, 0 * prior)[1]
    np.testing.assert_allclose(posterior.information(vector, one), np.outer(own, own), atol=1e-9)


@pytest.mark.parametrize("assay", fits.PLANTED)
def test_planted_matrices_are_recovered(assay):
    found, true, value, low, high = fits.planted(assay, seed=7)
    assert np.corrcoef(true, value)[0, 1] > 0.95
    assert ((low <= true) & (true <= high)).mean() > 0.85
    truth = mprasweep.scenario("constitutive", {"assay": assay}).settings
    assert found.settings["assay"] == assay.replace("reg_seq", "sparse_reg_seq")
    assert found.settings["library"]["barcodes"] == pytest.approx(truth.library.barcodes, rel=0.1)
    assert found.settings["readout"]["barcode_noise"] == pytest.approx(
        truth.readout.barcode_noise, rel=0.3
    )


def test_with_no_scenario_the_sites_make_one_that_moves_with_its_folder(cli, tmp_path):
    simulated("repression_activation", **{"library.size": 4000}).to_csv("t.csv")
    assert "mprasweep design" in cli("fit", "t.csv", "--tss", 115, "--out", "out").out
    assert {"report.html", "fit.png", "parameters.csv"} <= {
        path.name for path in Path("out").iterdir()
    }
    shutil.move("out", "moved é")
    fitted = mprasweep.scenario("fitted", config="moved é/fitted.yaml")
    assert list(fitted.settings.factors) == ["rnap", "activator1", "repressor1"]
    truth, others = mprasweep.scenario("repression_activation"), simulated()["seq"].unique()
    levels = (np.log(mprasweep.p_bound(each, others)) for each in (fitted, truth))
    assert np.corrcoef(*levels)[0, 1] > 0.9
    same = mprasweep.fit(pd.read_csv("t.csv"), tss=115).scenario
    np.testing.assert_allclose(
        mprasweep.p_bound(same, others), mprasweep.p_bound(fitted, others), rtol=1e-3
    )
    text = Path("moved é/fitted.yaml").read_text()
    design = project_of(tmp_path / "moved é", text).planned("design").plan.model(0).settings
    assert design.readout == fitted.settings.readout


def test_what_is_fixed_stays_and_a_reversed_site_is_written_on_its_strand():
    changes = {"factors.activator.strand": "-"}
    start, table = (
        mprasweep.scenario("simple_activation", changes),
        simulated("simple_activation", **changes),
    )
    found = mprasweep.fit(table, start, fix=["factors.activator", "interactions.activator+rnap"])
    status = found.parameters["status"]
    assert status[status == "fixed"].index.tolist() == [
        "factors.activator.energy",
        "interactions.rnap+activator",
    ]
    sites = (each.layout.sites for each in (found.scenario, start))
    (rnap, activator), (old_rnap, old_activator) = (
        [site.matrix for site in each.values()] for each in sites
    )
    np.testing.assert_allclose(activator, old_activator, atol=1e-4)
    assert np.abs(rnap - old_rnap).max() > 0.01


def test_a_table_of_part_of_the_promoter_on_the_other_strand():
    table = simulated("constitutive", **{"library.window": [-60, -1]})
    start = mprasweep.scenario("constitutive")
    part = pd.DataFrame(table.to_dict("list")).assign(
        seq=table["seq"].str[50:120].map(dna.reverse_complement)
    )
    whole, found = (mprasweep.fit(each, start) for each in (table, part))
    assert found.settings == whole.settings
    assert found.settings["library"]["window"] == [-60, -1]


def test_rows_marked_test_are_never_fitted():
    table = simulated()
    table["set"] = np.where(table["seq"].factorize()[0] % 4, "training", "test")
    spoilt = table.assign(ct_1=table["ct_1"].where(table["set"] != "test", table["ct_0"] % 3))
    first, second = (mprasweep.fit(each, tss=115) for each in (table, spoilt))
    assert first.settings["factors"] == second.settings["factors"]
    assert first.predicts
    assert "no better than a constant" in second.verdict


def test_noise_is_called_noise():
    table = as_ratios(simulated())
    found = mprasweep.fit(
        table.assign(expression=np.random.default_rng(0).permutation(table["expression"])), tss=115
    )
    assert "no better than a constant" in found.verdict
    assert found.parameters.loc["factors.rnap.energy", "status"] == "not determined"


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        (lambda t: t[:100], {"tss": 115}, "a fit needs 100"),
        (lambda t: t.assign(ct_1=0), {"tss": 115}, "the same expression"),
        (lambda t: pd.DataFrame(t.to_dict()), {}, "give `tss`"),
        (lambda t: t, {"tss": 10}, "does not lie within"),
        (lambda t: t, {"scenario": mprasweep.scenario("mar")}, "not the same sequence"),
        (lambda t: t, {"scenario": mprasweep.scenario("driven_activation")}, "with drive cannot"),
        (lambda t: t, {"fix": ["factors.rnap.matrx"]}, "'factors.rnap.matrix'"),
    ],
)
def test_what_cannot_be_fitted_says_why(table, options, message):
    with pytest.raises(InputError, match=message):
        mprasweep.fit(table(simulated(**{"library.size": 300})), **options)


def test_the_example_study_can_be_fitted(cli):
    printed = cli("init", "--study").out
    cli(*printed.splitlines()[-1].split()[1:])
    factors = mprasweep.scenario("fitted", config="fit/fitted.yaml").settings.factors
    assert list(factors) == ["rnap", "repressor1"]
    assert len(pd.read_csv("example/samples.csv")) == 4


def test_the_noise_takes_in_the_copies_of_pcr_and_the_fit_says_so():
    noise = {}
    for copies in (1, 7):
        changes = {"assay": "sparse_reg_seq", "library.size": 1000}
        model = mprasweep.scenario("constitutive", changes | {"readout.reads_per_molecule": copies})
        found = mprasweep.fit(mprasweep.simulate(model), model)
        noise[copies] = found.settings["readout"]["barcode_noise"]
    assert noise[1] < 0.3 < 1 < noise[7]
    assert found.settings["readout"]["reads_per_molecule"] == 1
    assert "PCR's copies" in found.summary
