import json
import pickle

import pytest

import mprasweep
from mprasweep import InputError
from mprasweep.config.load import Configuration
from mprasweep.pipeline.jobs.project import Project
from mprasweep.schema.reference import json_schema, reference_page
from support import ROOT, project_of


def sweep(body):
    return "sweeps:\n  s:\n    scenario: simple_repression\n    " + body


def axis(path, values):
    return sweep(f"axes:\n      x: {{path: {path}, values: {values}}}")


def scenario(body):
    used = "sweeps: {s: {scenario: mine}}"
    return f"scenarios:\n  mine:\n    extends: simple_repression\n    {body}\n{used}"


def plan_of(folder, text):
    return project_of(folder, text).planned("s").plan


BOMB = "a: &a [1, 1, 1, 1, 1, 1, 1, 1]\n" + "".join(
    f"{new}: &{new} [{', '.join([f'*{old}'] * 8)}]\n"
    for old, new in zip("abcdefghij", "bcdefghijk", strict=True)
)
THOUSAND = "{path: %s, values: {from: 1, to: 1000, step: 1}}"
REFUSED = [
    ("sed: 1", ["line 1", "sed", "'seed'"]),
    (sweep("replicate: 3"), ["line 4", "sweeps.s.replicate", "'replicates'"]),
    (sweep("set: {library.sise: 3}"), ["line 4", "library.sise", "'size'"]),
    (sweep("set: {factors.represor.copies: 3}"), ["represor", "'repressor'"]),
    (sweep("set: {factors.represor: null}"), ["represor", "'repressor'"]),
    (sweep("record: [footprints]"), ["record", "'footprint'"]),
    (sweep("shards: 21"), ["shards", "20 datasets"]),
    ("sweeps: {s: {scenario: simple_represion}}", ["sweeps.s.scenario", "'simple_repression'"]),
    ("sweeps: {s: {replicates: 2}}", ["sweeps.s.scenario", "required"]),
    ("sweeps: {'../s': {scenario: mar}}", ["cannot name a file"]),
    (axis("library.mutation_rte", "[0.1]"), ["line 5", "'mutation_rate'"]),
    (axis("mutation_rate", "[0.1]"), ["library.mutation_rate"]),
    (axis("library.mutation_rate", "[0.1, 1.5]"), ["line 5", "library.mutation_rate", "1.5"]),
    (axis("library.mutation_rate", "[0, 0.001, 0.1]"), ["line 5", "no mutation", "x = 0.001"]),
    (axis("library.mutation_rate", "[0.1, 1e-1]"), ["0.1 is repeated"]),
    (axis("library.mutation_rate", "[0,05, 0,1]"), ["decimal point"]),
    (axis("library.mutation_rate", "{from: 0, to: 1, step: 0.3}"), ["step", "miss 1"]),
    (axis("library.size", "[100, 2.5, 200]"), ["2.5", "whole number"]),
    (axis("analysis.smoothing", "[1, 2, 3]"), ["odd"]),
    (axis("factors.repressor.copies", "[5, -1]"), ["factors.repressor.copies", "-1"]),
    (axis("factors.repressor.copies", "[true]"), ["not a number"]),
    (axis("factors.repressor.energy", "[.nan]"), ["factors.repressor.energy"]),
    (axis("factors.repressor.start", "[0, 40]"), ["line 5", "off the promoter", "x = 40"]),
    (sweep("axes: {region: {path: library.size, values: [5]}}"), ["'region'", "another"]),
    (
        sweep("axes: {a: {path: library.size, values: [5]}, b: {cases: {c: {library.size: 6}}}}"),
        ["axis 'a'"],
    ),
    (scenario("exclusions: [rnap+represor]"), ["line 4", "exclusions", "'repressor'"]),
    (scenario("factors: {rnap: null}"), ["rnap is required"]),
    (scenario("factors: {rnap: {matrix: rnapp}}"), ["factors.rnap.matrix", "'rnap'"]),
    (
        scenario("factors: {rnap: {matrix: gone.csv}}"),
        ["factors.rnap.matrix", "gone.csv", "no such file"],
    ),
    (scenario("promoter: {sequence: ACGU, tss: 1}"), ["promoter.sequence", "'U' at index 3"]),
    (scenario("library: {mutation_rate: 0,1}"), ["library.mutation_rate", "decimal point"]),
    (scenario("library:\n      mutation_rate: 0,1"), ["line 5", "decimal point"]),
    (
        scenario("library: {spectrum: gc_to_at, mutation_rate: 0.9}"),
        ["library.mutation_rate", "room"],
    ),
    (scenario("interactions: {rnap+repressor: 1, repressor+rnap: 2}"), ["are the same"]),
    (scenario("drive: {rnap>empty: 1}\n    promoter_copies: 5"), ["drive", "promoter_copies"]),
    (scenario("drive: {rnap+repressor>rnap: 1}"), ["no such unbinding step"]),
    ("scenarios: {a: {extends: b}, b: {extends: a}}", ["a > b > a"]),
    ("data: publishd", ["data", "'published'"]),
    ("seed: 1\nseed: 2", ["line 2", "given twice", "line 1"]),
    ("seed: [1", ["not YAML"]),
    (scenario("promoter: my.fa"), ["promoter", "{file: FILE"]),
    (scenario("exclusions: [[rnap, repressor]]"), ["one word: rnap+repressor"]),
    (sweep("axes: {library.size: [1, 2]}"), ["name: {path:"]),
    ("- seed", ["key: value"]),
    ("# nothing", ["no `key: value`"]),
    ("seed: !!python/object/apply:os.getpid []", ["tags"]),
    ("design: {power: 0.5}", ["design.scenario"]),
    # Limits.
    (scenario("library: {size: 1e8}"), ["library.size", "10,000,000"]),
    (scenario(f"promoter: {{sequence: {'A' * 5001}, tss: 115}}"), ["promoter length"]),
    (
        scenario(
            "factors: "
            + json.dumps(
                {
                    f"f{i}": {"start": 0, "matrix": "laci", "energy": 0, "copies": 1}
                    for i in range(15)
                }
            )
        ),
        ["16 factors"],
    ),
    (axis("library.size", "{from: 1, to: 1e12, step: 1}"), ["values on an axis"]),
    (
        sweep(
            f"axes: {{a: {THOUSAND % 'library.size'}, b: {THOUSAND % 'readout.scale'},"
            f" c: {THOUSAND % 'readout.depth'}}}"
        ),
        ["grid size"],
    ),
    ("#" * 2_000_001, ["config size"]),
    (BOMB, ["config size"]),
    ("seed: " + "[" * 10_000 + "]" * 10_000, ["nesting"]),
]


@pytest.mark.parametrize(("text", "expected"), REFUSED, ids=[" ".join(e)[:50] for _, e in REFUSED])
def test_refusals_name_the_file_the_key_and_the_mend(tmp_path, text, expected):
    with pytest.raises(InputError) as refusal:
        project_of(tmp_path, text)
    assert [part for part in ["my.yaml", *expected] if part not in str(refusal.value)] == []


@pytest.mark.parametrize(
    ("path", "values", "expected"),
    [
        ("library.mutation_rate", "{from: 0.07, to: 0.1, step: 0.01}", [0.07, 0.08, 0.09, 0.1]),
        ("factors.repressor.start", "{from: 3, to: -3, step: -3}", [3, 0, -3]),
        ("library.size", "{from: 10, to: 100, count: 3, scale: log}", [10, 32, 100]),
        ("copy_number_cv", "[1e-6, '2', 0]", [1e-6, 2, 0]),
        ("readout.depth", "[null, 2]", ["null", "2"]),
        ("factors.rnap.scan", "[false, yes]", [False, True]),
        ("regions.repressor.1", "[10, 20]", [10, 20]),
        ("scenario", "[mar, constitutive]", ["mar", "constitutive"]),
    ],
)
def test_axis_values(tmp_path, path, values, expected):
    assert plan_of(tmp_path, axis(path, values)).grid.dimensions[0].coordinates == expected


def test_paths_move_together_and_reach_defaults(tmp_path):
    settings = (
        plan_of(tmp_path, axis("[factors.rnap.matrix_scale, promoter_copies]", "[2, 3]"))
        .model(1)
        .settings
    )
    assert (settings.factors["rnap"].matrix_scale, settings.promoter_copies) == (3, 3)


def test_overlays_merge_and_null_deletes(tmp_path):
    (tmp_path / "my.yaml").write_text(
        """
scenarios:
  constitutive: {library: {size: 70}}
  inducible_repression:
    regions: {minus35: null}
    factors: {repressor: {induction: null, matrix: {length: 9}}}
"""
    )
    settings = mprasweep.scenario("inducible_repression", config=tmp_path / "my.yaml").settings
    assert (settings.library.size, settings.library.mutation_rate) == (70, 0.1)
    assert set(settings.regions) == {"minus10", "repressor"}
    repressor = settings.factors["repressor"]
    assert (repressor.induction, repressor.matrix.length, repressor.copies) == (None, 9, 10)


def test_paths_are_relative_to_the_config(tmp_path):
    (tmp_path / "p.fa").write_text(">other\nAAAA\n>mine x\n" + "acgt" * 20 + "\n" + "ACGT" * 20)
    (tmp_path / "m.txt").write_text("0 1 2 3\n" * 5)
    body = (
        "promoter: {fasta: p.fa, record: mine, tss: 115}\n    factors: {repressor: {matrix: m.txt}}"
    )
    model = plan_of(tmp_path, scenario(body)).model(0)
    assert (model.wild_type, len(model.layout.sites["repressor"].matrix)) == ("ACGT" * 40, 5)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_config_in_any_encoding(tmp_path, encoding):
    text = sweep("label: Température # 5 µM")
    expected = plan_of(tmp_path, text).config
    (tmp_path / "saved.yaml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert Project(Configuration([tmp_path / "saved.yaml"])).planned("s").plan.config == expected


def test_spelling_and_order_do_not_change_a_digest(tmp_path):
    texts = (
        "set: {library.size: 1000, interactions.rnap+repressor: -1}",
        "set: {interactions: {repressor + rnap: -1.0}, library: {size: 1e3, count: fixed}} # same",
        "set: {library.size: 1001, interactions.rnap+repressor: -1}",
    )
    first, same, other = (plan_of(tmp_path, sweep(text)).digest for text in texts)
    assert first == same != other


@pytest.mark.parametrize(
    ("text", "paper"),
    [
        ("seed: 1", True),
        ("scenarios: {mar: {copy_number_cv: 1}}", True),
        ("scenarios: {new: {extends: mar}}", False),
        (sweep(""), False),
    ],
)
def test_the_paper_is_built_unless_a_file_has_work_of_its_own(tmp_path, text, paper):
    assert ("claims.md" in project_of(tmp_path, text).targets) == paper


def test_a_sweep_that_stands_alone_replaces_its_namesake(tmp_path):
    text = axis("library.size", "[10, 20]").replace("  s:", "  pcr:")
    assert project_of(tmp_path, text).planned("pcr").plan.grid.shape == (2,)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("seed: 1", None),
        (scenario("regions: {repressor: [-100, -90]}"), "no region touches the site of repressor"),
        (
            axis("factors.repressor.start", "[0, 10]") + "\n    set: {regions: null}",
            "repressor matches its matrix poorly at [",
        ),
        (scenario("library: {window: [-45, -1]}"), "repressor lies outside library.window"),
        (axis("library.size", "[9, 99]") + "\n    set: {library.kind: singles}", "no effect"),
        (scenario("interactions: {rnap+repressor: -2}"), "no effect"),
        (
            scenario("factors: {repressor: {matrix: shares.txt}}"),
            "shares.txt looks like probabilities",
        ),
        ("sweeps: {pcr: {scenario: constitutive}}", "has this name already"),
        ("scenarios: {mar: {promoter: lac}}\npaper: false", "shipped namesake"),
        ("design: {scenario: mar, power: 0.99}", "381"),
    ],
)
def test_doubtful_settings_get_a_warning(tmp_path, capsys, text, expected):
    (tmp_path / "shares.txt").write_text("0.7 0.1 0.1 0.1\n" * 9)
    project_of(tmp_path, text).warn()
    assert [expected in line for line in capsys.readouterr().err.splitlines()] == [True] * bool(
        expected
    )


def test_the_reference_is_up_to_date():
    assert (ROOT / "config/README.md").read_text(encoding="utf-8") == reference_page(), (
        "run make docs"
    )
    assert (ROOT / "config/schema.json").read_text(encoding="utf-8") == json_schema(), (
        "run make docs"
    )


def test_a_code_page_that_is_not_western_is_warned_of(tmp_path, capsys):
    for label, encoding, warned in (("Répression", "cp1252", False), ("Репрессия", "cp1251", True)):
        (path := tmp_path / f"{encoding}.yaml").write_text(f"# {label}\nseed: 3\n", encoding)
        assert Configuration([path]).config.seed == 3
        assert ("save it as UTF-8" in capsys.readouterr().err) == warned


def test_a_bad_settings_error_survives_a_process_pool():
    with pytest.raises(InputError) as raised:
        mprasweep.scenario("constitutive", {"library.size": -1})
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)
