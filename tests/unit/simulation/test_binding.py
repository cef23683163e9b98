"""p_bound, against the oracle and against what must hold of it."""

import itertools
from decimal import Decimal, localcontext

import numpy as np
import pytest

import mprasweep
import oracle
from mprasweep import InputError, dna
from mprasweep.paper.steady_state import disagreement
from mprasweep.schema.scenario import Induction, Scenario
from mprasweep.simulation.binding import equilibrium, induction, titration, trees
from mprasweep.simulation.binding.architecture import log_sigma
from mprasweep.simulation.binding.energy import MEMO_SIZE, site_energies
from mprasweep.simulation.inputs import Inputs
from mprasweep.simulation.library.variants import Block
from mprasweep.simulation.model import Model
from mprasweep.simulation.replicate import Replicate

EDGE = "drive.rnap+activator>activator"
MWC = {
    "concentration": 2e-5,
    "k_active": 1e-4,
    "k_inactive": 1e-6,
    "epsilon_ai": 4,
    "inactive_energy": -9,
}


def random_architecture(rng, most):
    wild_type = dna.decode(rng.integers(0, 4, 40))
    names = ["rnap", *"abcd"[: rng.integers(0, most)]]
    factors = {}
    for name in names:
        width = int(rng.integers(3, 12))
        factors[name] = {
            "start": int(rng.integers(0, 41 - width)),
            "matrix": rng.normal(0, 1, (width, 4)).tolist(),
            "energy": rng.uniform(-14, -4),
            "copies": 10 ** rng.uniform(0, 3),
            "matrix_scale": rng.uniform(0.2, 2),
            "strand": str(rng.choice(["+", "-"])),
            "scan": bool(rng.random() < 0.2),
        } | ({"induction": MWC} if name == "a" and rng.random() < 0.5 else {})
    pairs = ["+".join(pair) for pair in itertools.combinations(names, 2)]
    triples = ["+".join(triple) for triple in itertools.combinations(names, 3)]
    rules = {
        "exclusions": [state for state in pairs + triples if rng.random() < 0.2],
        "interactions": {pair: rng.uniform(-6, 6) for pair in pairs if rng.random() < 0.5},
        "silent": [pair for pair in pairs if "rnap" in pair and rng.random() < 0.2],
    }
    return wild_type, factors, rules


def model_of(wild_type, factors, rules):
    matrices = {
        f"file:{name}.txt": {"values": factor["matrix"]} for name, factor in factors.items()
    }
    settings = rules | {
        "promoter": {"sequence": wild_type, "tss": 0},
        "factors": {name: factor | {"matrix": f"{name}.txt"} for name, factor in factors.items()},
        "library": {"size": 8, "mutation_rate": 0.2, "count": "binomial"},
    }
    return Model.build(Scenario.model_validate(settings), Inputs({}, matrices))


def variants_of(model):
    return [model.wild_type, *mprasweep.simulate(model)["seq"][:50]]


@pytest.mark.parametrize("seed", range(40))
def test_equals_the_oracle_on_random_architectures(seed):
    architecture = wild_type, factors, rules = random_architecture(np.random.default_rng(seed), 5)
    sequences = variants_of(model := model_of(*architecture))
    expected = [oracle.p_bound(sequence, wild_type, factors, rules) for sequence in sequences]
    np.testing.assert_allclose(mprasweep.p_bound(model, sequences), expected, rtol=1e-10)


@pytest.mark.parametrize("drive", [-40, 3, 40])
@pytest.mark.parametrize("seed", range(8))
def test_steady_state_equals_exact_arithmetic(seed, drive):
    rng = np.random.default_rng([1, seed])
    wild_type, factors, rules = random_architecture(rng, 3)
    edges = model_of(wild_type, factors, rules).architecture.states.edge_names
    rules["drive"] = {str(edge): drive for edge in rng.choice(edges, 2)}
    sequences = variants_of(model := model_of(wild_type, factors, rules))[:3]
    expected = [oracle.p_bound(sequence, wild_type, factors, rules) for sequence in sequences]
    np.testing.assert_allclose(mprasweep.p_bound(model, sequences), expected, rtol=1e-11)


@pytest.mark.parametrize("drive", [-40, 0, 40])
def test_spanning_trees_give_the_steady_state(drive):
    model = mprasweep.scenario("driven_activation", {EDGE: drive})
    assert [len(trees.rooted_trees(model.architecture.states, root)) for root in range(4)] == [
        4
    ] * 4
    assert disagreement(model, model.settings.drive) < 1e-12


@pytest.mark.parametrize(
    "name", ["simple_activation", "double_repression_xor", "inducible_activation", "mar"]
)
def test_no_drive_equals_equilibrium(name):
    plain, driven = mprasweep.scenario(name), mprasweep.scenario(name, {"drive.rnap>empty": 0})
    sequences = variants_of(plain)
    np.testing.assert_allclose(
        mprasweep.p_bound(driven, sequences), mprasweep.p_bound(plain, sequences), rtol=1e-11
    )


@pytest.mark.parametrize("more", [{}, {"drive.rnap>empty": 0}])
@pytest.mark.parametrize(
    ("rnap", "repressor", "expected"),
    [(-2000, -2000, 5000 / 5010), (-2000, -15, 1), (2000, -2000, 0), (-5, 2000, 0.137834)],
)
def test_extreme_energies_do_not_overflow(rnap, repressor, expected, more):
    changes = {"factors.rnap.energy": rnap, "factors.repressor.energy": repressor} | more
    model = mprasweep.scenario("simple_repression", changes)
    with np.errstate(over="raise", invalid="raise"):
        assert mprasweep.p_bound(model, model.wild_type)[0] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("promoters", [1, 30, 1e4])
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("simple_repression", {}),
        ("simple_repression", {"factors.repressor.energy": -60}),
        ("inducible_repression", {"factors.repressor.induction.concentration": 1e-5}),
        ("double_repression_and", {"interactions.r1+r2": -15}),
        ("mar", {}),
    ],
)
def test_titration_conserves_every_factor(name, changes, promoters):
    model = mprasweep.scenario(name, changes | {"library.size": 200})
    architecture, sites = model.architecture, model.settings.nonspecific_sites
    ((_, block),) = Replicate(model.mutagenesis, 0, 0).variants
    states, owners, affinities = (
        architecture.states,
        architecture.owners,
        -architecture.energies(block),
    )
    medians = np.array([[factor.copies] for factor in model.settings.factors.values()])
    copies = medians * np.random.default_rng(0).lognormal(size=(len(medians), block.size))
    logs = titration.log_fugacities(
        states, architecture.interactions, affinities, owners, copies, promoters, sites
    )
    bound = states.occupancy.T @ equilibrium.probabilities(
        states, architecture.interactions, affinities + logs[owners]
    )
    for factor, expected in enumerate(copies):
        free = sites * np.exp(logs[factor]) / (1 + np.exp(logs).sum(axis=0))
        np.testing.assert_allclose(
            promoters * bound[owners == factor].sum(axis=0) + free, expected, rtol=1e-10
        )


@pytest.mark.parametrize("promoters", [0.01, 1, 10, 30, 1e4])
@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("constitutive", {}),
        ("constitutive", {"factors.rnap.energy": 400}),
        ("simple_repression", {}),
        ("simple_repression", {"copy_number_cv": 1}),
        ("simple_repression", {"nonspecific_sites": 6000}),
        ("simple_repression", {"factors.repressor.energy": 400}),
        ("simple_repression", {"factors.repressor.copies": 5000, "factors.rnap.energy": -15}),
        ("simple_activation", {"copy_number_cv": 0.5}),
        ("inducible_repression", {"factors.repressor.induction.concentration": 1e-5}),
        ("double_repression_and", {"interactions.r1+r2": -15, "copy_number_cv": 0.5}),
        ("mar", {}),
    ],
)
def test_titration_by_turns_is_newtons_whatever_the_batch(name, changes, promoters):
    model = mprasweep.scenario(name, changes | {"library.size": 200, "promoter_copies": promoters})
    architecture, cv = model.architecture, model.settings.copy_number_cv
    ((_, block),) = Replicate(model.mutagenesis, 0, 0).variants
    noise = np.random.default_rng(0).normal(size=(len(architecture.present), block.size))
    found = architecture.p_bound(block, noise if cv else None)
    log_copies = architecture._log_copies + log_sigma(cv) * noise
    newton = architecture._by_logarithms(architecture.energies(block), log_copies)
    np.testing.assert_allclose(found, newton, rtol=1e-11)
    few = Block(block.codes[:, 50:58], block.length)
    np.testing.assert_array_equal(
        architecture.p_bound(few, noise[:, 50:58] if cv else None), found[50:58]
    )


@pytest.mark.parametrize("promoters", [3, 10, 30])
@pytest.mark.parametrize("energy", [-15, -60, -300])
def test_titration_by_turns_keeps_its_digits_when_hardly_a_copy_is_free(energy, promoters):
    """Newton's method stops on the copies unaccounted for, which says little there."""
    changes = {"factors.repressor.energy": energy, "promoter_copies": promoters}
    model = mprasweep.scenario("simple_repression", changes)
    with localcontext(prec=120):
        affinities, copies = [Decimal(5).exp(), Decimal(-energy).exp()], [5000, 10]
        found = [Decimal(0), Decimal(0)]

        def bound(factor):
            weights = [a * b for a, b in zip(affinities, found, strict=True)]
            return weights[factor] / (1 + sum(weights))

        for factor in [0, 1] * 8:
            low, high = Decimal("1e-200"), Decimal(1)
            for _ in range(64):
                found[factor] = (low * high).sqrt()
                held = promoters * bound(factor) + 4_641_652 * found[factor] / (1 + sum(found))
                low, high = (found[factor], high) if held < copies[factor] else (low, found[factor])
        expected = float(bound(0))
    np.testing.assert_allclose(mprasweep.p_bound(model, model.wild_type), expected, rtol=1e-11)


def test_loosely_coupled_factors_need_no_newton_step(monkeypatch):
    monkeypatch.setattr(titration, "MAX_STEPS", 0)
    model = mprasweep.scenario("simple_repression", {"promoter_copies": 25})
    ((_, block),) = Replicate(model.mutagenesis, 0, 0).variants
    assert (model.architecture.p_bound(block) > 0).all()


def test_titration_that_does_not_converge_is_an_error(monkeypatch):
    monkeypatch.setattr(titration, "MAX_STEPS", 1)
    with pytest.raises(InputError, match="did not converge"):
        mprasweep.simulate(mprasweep.scenario("double_repression_and", {"promoter_copies": 25}))


def test_unequal_coupled_pockets():
    settings = MWC | {"k_active": (1e-4, 3e-5), "coupling_active": -1.0}
    c = settings["concentration"]
    active, inactive = 1 + c / 1e-4 + c / 3e-5 + c**2 / 3e-9 * np.e, (1 + c / 1e-6) ** 2
    share = 1 / (1 + np.exp(-4) * inactive / active)
    np.testing.assert_allclose(
        np.exp(induction.log_shares(Induction(**settings))), [share, 1 - share]
    )


def test_mechanisms_combine():
    plasmid = {
        "promoter_copies": 20,
        "copy_number_cv": 1,
        "readout.depth": 5,
        "readout.pcr_cycles": 3,
    }

    def repressor_bits(inducer):
        changes = plasmid | {
            "factors.repressor.induction.concentration": inducer,
            "factors.repressor.copies": 100,
        }
        table = mprasweep.simulate(mprasweep.scenario("inducible_repression", changes))
        return mprasweep.footprint(table)["information"].sel(position=slice(3, 18)).mean()

    assert repressor_bits(0) > 5 * repressor_bits(1e-2)


def test_a_designed_promoter_binds_best_under_its_sites():
    changes = {"promoter.optimise": 0, "factors.repressor.start": -15}
    layout = mprasweep.scenario(
        "simple_repression", changes | {"factors.repressor.reference": "AATTGTGAGCGGATAACAATT"}
    ).layout
    summed = np.zeros((160, 4))
    for site in layout.sites.values():
        summed[site.span] += site.matrix
    np.testing.assert_allclose(
        summed[np.arange(160), dna.encode(layout.sequence)], summed.min(axis=1), atol=1e-12
    )
    assert layout.sequence[:60] != mprasweep.scenario("constitutive").wild_type[:60]


@pytest.mark.parametrize(
    ("sequence", "message"), [("ACGT", "has 4 bases"), ("N" * 160, "'N' at index 0")]
)
def test_bad_sequences_are_refused(sequence, message):
    with pytest.raises(InputError, match=message):
        mprasweep.p_bound(mprasweep.scenario("constitutive"), [sequence])


def test_a_block_keeps_few_energies_and_each_is_as_if_found_alone():
    model = mprasweep.scenario("simple_repression", {"library.size": 50})
    ((_, block),) = Replicate(model.mutagenesis, 0, 0).variants
    wild_type, (rnap, repressor) = model.architecture.wild_type, model.layout.sites.values()
    for scale in range(1, MEMO_SIZE):
        sites = [(rnap, 1), (repressor, scale), (rnap.blind, scale), (rnap, 1)]
        for (site, own), found in zip(sites, site_energies(sites, block, wild_type), strict=True):
            alone = site.energy(Block(block.codes, block.length), wild_type, own)
            np.testing.assert_array_equal(found.values, alone)
        assert len(block.memo) <= MEMO_SIZE // 2 + len(sites)
