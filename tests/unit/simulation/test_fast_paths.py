"""No fast path, and no draw that datasets share, can overlook a setting."""

import pytest

import mprasweep
from mprasweep.schema.scenario import Factor, Library, Readout, Scenario
from mprasweep.simulation import fast_paths
from mprasweep.simulation.readout.barcodes import Cloning

# The settings that send a scenario to the general path. A new one goes here, or in fast_paths.py.
GENERAL = {
    "DIRECT_WEIGHTS": {Scenario: {"loops", "drive"}, Factor: set()},
    "FIT": {Scenario: {"drive", "promoter_copies"}, Factor: {"scan"}},
    "STACKED_READOUT": {
        Scenario: {"assay"},
        Library: {"barcodes", "abundance_spread"},
        Readout: {
            "pcr_cycles",
            "pcr_efficiency",
            "sampled_fraction",
            "depth",
            "rna_ratio",
            "reads_per_molecule",
            "error_rate",
            "barcode_noise",
            "background",
            "sort_bins",
        },
    },
}
# For each setting of a library: another value, and the kind of library that reads it.
LIBRARIES = {
    "size": (300, "random"),
    "mutation_rate": (0.2, "random"),
    "count": ("binomial", "random"),
    "spectrum": ("transitions", "random"),
    "window": ([-50, 20], "random"),
    "kind": ("singles", "random"),
    "tile_width": (8, "tiles"),
    "tile_step": (2, "tiles"),
    "fasta": ("pool.fasta", "random"),
    "barcodes": (3, "random"),
    "abundance_spread": (1, "random"),
}


@pytest.mark.parametrize("name", GENERAL)
def test_every_setting_is_accounted_for(name):
    supported = getattr(fast_paths, name)
    others = {kind: set(kind.model_fields) - keys for kind, keys in supported.items()}
    assert others == GENERAL[name]
    assert all(keys <= set(kind.model_fields) for kind, keys in supported.items())


@pytest.mark.parametrize("name", GENERAL)
def test_a_new_setting_takes_the_general_path(name):
    class Extended(Scenario):
        supercoiling: float = 0.0

    usual = dict(mprasweep.scenario("simple_repression").settings)
    path = getattr(fast_paths, name)
    assert not fast_paths.unsupported(path, Extended.model_construct(**usual))
    changed = Extended.model_construct(**usual, supercoiling=0.1)
    assert fast_paths.unsupported(path, changed) == ["supercoiling"]


@pytest.mark.parametrize("key", Library.model_fields)
def test_datasets_share_a_library_only_if_all_its_settings_agree(tmp_path, monkeypatch, key):
    monkeypatch.chdir(tmp_path)
    wild_type = mprasweep.scenario("constitutive").wild_type
    (tmp_path / "pool.fasta").write_text(f">a\nG{wild_type[1:]}\n>b\nC{wild_type[1:]}\n")
    value, kind = LIBRARIES[key]
    usual = {"library.kind": kind}
    pair = [
        mprasweep.scenario("constitutive", changes)
        for changes in (usual, usual | {f"library.{key}": value})
    ]
    assert len({(each.mutagenesis.key, Cloning.of(each.settings)) for each in pair}) == 2
