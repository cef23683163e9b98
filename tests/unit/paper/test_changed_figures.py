"""The paper's figures under other configs: each is right, or is refused before any job."""

import ast
import math
import re

import numpy as np
import pytest

import mprasweep
from drawn import PAPER, cube_of, numbers_in, pages, project_with, texts
from mprasweep import InputError, figures
from mprasweep.config.load import Configuration
from mprasweep.paper import figures as paper_figures
from mprasweep.pipeline.jobs.project import Project
from mprasweep.pipeline.jobs.source import FIGURES
from mprasweep.plots import footprints
from support import ROOT, shared

# For each setting that the paper sweeps, values that it nowhere has.
OTHER_VALUES = {
    "library.mutation_rate": [0.023, 0.067, 0.135, 0.31],
    "library.size": [170, 430, 910],
    "factors.repressor.energy": [-17.5, -13.5, -8.5],
    "factors.repressor.copies": [17, 73, 340],
    "factors.r1.copies": [7, 19, 33, 61],
    "factors.a1.copies": [7, 19, 33, 61],
    "promoter_copies": [13, 37, 120],
    "factors.repressor.induction.concentration": [3.3e-7, 4.4e-6, 7.7e-4],
    "factors.activator.induction.concentration": [3.3e-9, 4.4e-8, 7.7e-5],
    "copy_number_cv": [0.37, 1.7, 23],
    "factors.repressor.start": [-8, -17, -26],
    "drive.rnap+activator>activator": [-7, 1.5, 13],
    "factors.activator.copies": [0.037, 7.3, 730],
    "analysis.alphabet": ["bases"],
    "analysis.bins": [3, 7, 13],
    "readout.pcr_cycles": [3, 7, 13],
    "readout.sampled_fraction": [0.013, 0.037, 0.33],
}
OTHER_CASES = {
    "architecture": {
        "one": {"scenario": "simple_activation", "factors.activator.copies": 73},
        "two": {"scenario": "lac_looping"},
        "three": {"scenario": "mar"},
    },
    "spectrum": {"biased": {"library.spectrum": "transitions"}, "even": {}, "also": {}},
    "promoter": {"edited": {"promoter.edits": {"-93": "TATAAT"}}},
    "logic": {name: {"factors.r2.copies": 37} for name in ("AND", "OR", "XOR")},
}
CASES_OF = {
    "double_activation": {name: {"factors.a2.copies": 37} for name in ("AND", "OR")},
    "inducer_examples": {
        f"{factor}_{level}": {f"factors.{factor}.induction.concentration": dose}
        for factor in ("repressor", "activator")
        for level, dose in (("low", 2.2e-8), ("high", 6.6e-4))
    },
    "drive_examples": {
        "equilibrium": {"factors.activator.copies": 17},
        "undriven": {"drive.rnap+activator>activator": 1.5, "factors.activator.copies": 17},
        "negative": {"drive.rnap+activator>activator": -7, "factors.activator.copies": 0.37},
        "positive": None,
    },
    "recovery": {
        "low_rate": {"library.mutation_rate": 0.067},
        "low_rate_strong_rnap": {"library.mutation_rate": 0.067, "factors.rnap.energy": -8.5},
        "high_rate": {"library.mutation_rate": 0.31},
        "high_rate_mild_matrix": {
            "library.mutation_rate": 0.31,
            "factors.repressor.matrix_scale": 0.37,
        },
    },
}
# Words whose numbers are no setting's, and counts that a figure works out.
NO_SETTING = (
    r"−35|−10 box|^−10$|90% of|strongest 0\.5%|10⁻³ bits|^\(\d, \d\)|on \d+ of the 11 bp|it: 30 of"
)
WITH_AXES = [
    name
    for name, figure in PAPER.figures.items()
    if any(PAPER.sweeps[sweep].axes for sweep in figure.sweeps)
]


def small_paper(changed, **more_axes):
    """Every sweep at a small size, with other values on each axis if it is `changed`."""
    sweeps = {}
    for name, sweep in PAPER.sweeps.items():
        axes = {}
        for key, axis in sweep.axes.items():
            if axis.path and (changed or isinstance(axis.values, dict)):
                axes[key] = {"values": OTHER_VALUES[axis.path[0]]}
            elif changed:
                cases = CASES_OF.get(name) or OTHER_CASES[key]
                gone = {} if cases.keys() == axis.cases.keys() else dict.fromkeys(axis.cases)
                axes[key] = {"cases": gone | cases}
        sweeps[name] = {"replicates": 2, "set": {"library.size": 290}, "axes": axes | more_axes}
    return sweeps


def numbers_of(project, sweeps):
    """Every number in the scenarios of these sweeps, and the ends of their sites."""
    found = set()
    for plan in (project.planned(sweep).plan for sweep in sweeps):
        for model in map(plan.model, range(plan.grid.points)):
            written = model.settings.model_dump_json()
            found |= set(map(float, re.findall(r'(?<=[:,\["])-?\d[\d.]*(?:e-?\d+)?', written)))
            found |= {
                end for site in model.layout.sites.values() for end in model.layout.ends(site.span)
            }
    return found


@pytest.fixture(scope="module")
def changed_paper():
    return project_with(sweeps=small_paper(changed=True))


@pytest.fixture
def shown(monkeypatch):
    """The title and the data of each footprint that is drawn."""
    found, draw = [], footprints.footprint

    def recorded(page, box, example, title="", **options):
        found.append((title, example))
        return draw(page, box, example, title, **options)

    for module in (footprints, figures):
        monkeypatch.setattr(module, "footprint", recorded)
    return found


@pytest.mark.parametrize("name", WITH_AXES)
def test_each_number_belongs_to_the_changed_config(changed_paper, shown, name):
    ((_, figure),) = pages(changed_paper, name)
    sweeps = changed_paper.config.figures[name].sweeps
    known = numbers_of(changed_paper, sweeps)
    worded = [text for text in texts(figure) if re.search("[a-zA-Z]{2}|[≥≤]", text)]
    for text in worded:
        for number in numbers_in(re.sub(NO_SETTING, "", text)):
            assert any(math.isclose(number, each) for each in known), text
    assert worded

    # The defaults put most small numbers among those, so each title is held to its own data too.
    for title, example in shown:
        for axis in example.coords.values():
            if not axis.dims and "setting" in axis.attrs and axis.dtype.kind in "if":
                assert axis.item() in numbers_in(title) or (name, axis.name) == (
                    "fig12_extrinsic_noise",
                    "energy",
                ), title
    assert len({title for title, _ in shown}) == len(shown) or not any(t for t, _ in shown)


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, each in PAPER.figures.items() if each.sweeps])
def test_one_more_axis_gives_a_page_for_each_value(name):
    extra = {"rnaps": {"path": "factors.rnap.copies", "values": [730, 37_000]}}
    every, plain = small_paper(False, **extra), small_paper(False)
    sweeps = PAPER.figures[name].sweeps
    first, second = pages(project_with(sweeps=every), name)
    assert [first[0], second[0]] == ["rnaps = 730", "rnaps = 37,000"]

    def picture(figure):
        figure.canvas.draw()
        return np.asarray(figure.canvas.buffer_rgba())

    held = {
        key: each | {"set": each["set"] | {"factors.rnap.copies": 37_000}}
        for key, each in plain.items()
    }
    ((_, alone),) = pages(project_with(sweeps=held), name)
    assert np.array_equal(picture(second[1]), picture(alone))
    assert not np.array_equal(picture(first[1]), picture(alone))
    for sweep in sweeps if len(sweeps) > 1 else ():
        headings = [
            each for each, _ in pages(project_with(sweeps=plain | {sweep: every[sweep]}), name)
        ]
        assert headings[1] == f"rnaps = 37,000 (in {sweep} only)"


@pytest.mark.slow
@pytest.mark.parametrize("ends", ["lowest", "zero"])
@pytest.mark.parametrize("name", WITH_AXES)
def test_an_axis_of_one_value_or_with_a_zero(name, ends):
    sweeps = small_paper(changed=True)
    for key, sweep in sweeps.items():
        sweep["replicates"] = 1
        for label, axis in sweep["axes"].items():
            path = "".join(PAPER.sweeps[key].axes[label].path)
            if "values" in axis and ends == "lowest":
                axis["values"] = axis["values"][:1]
            elif path.endswith((".copies", "concentration", "cv", "cycles", "rate")):
                axis["values"] = [0, *axis["values"]]
    ((_, figure),) = pages(project_with(sweeps=sweeps), name)
    figure.canvas.draw()
    assert not any("nan" in text.lower().split() for text in texts(figure))


@pytest.mark.parametrize(
    ("sweep", "change", "message"),
    [
        (
            "mutation_rate",
            {"axes": {"rate": None}},
            "mutation_rate.axes: fig04.* 'rate'; put it back",
        ),
        ("mutation_rate", {"record": []}, "mutation_rate.record: fig04.* `footprint`; add that"),
        (
            "mutation_rate",
            {"axes": {"rate": {"path": "readout.background"}}},
            "axes.rate: fig04.* as library.mutation_rate",
        ),
        (
            "titration",
            {"axes": {"promoters": {"values": [None, 5]}}},
            "promoters.values: fig09.*numbers only",
        ),
        (
            "library_size_examples",
            {"set": {"regions.repressor": None}},
            "fig05.* the region 'repressor'.*regions.repressor: repressor",
        ),
        (
            "repressor_energy",
            {"axes": {"place": {"path": "factors.repressor.start", "values": [0, -90]}}},
            "fig07.* to lie on its factor's site .*place = -90",
        ),
        (
            "double_repression",
            {"axes": {"logic": {"cases": {"XOR": None}}}},
            "axes.logic: figS08_xor draws the case 'XOR'",
        ),
        ("analytic", {"set": {"library.count": "fixed"}}, "figS05.* library.count to be binomial"),
        ("titration", {"set": {"factors.repressor.copies": 0}}, "fig09.* to be set, and not 0"),
        (
            "pcr",
            {"axes": {"n": {"path": "library.size", "values": list(range(100, 151))}}},
            "pcr.axes.n: figS11.* 51 are past the limit of 50 pages",
        ),
    ],
)
def test_what_a_figure_cannot_draw_is_refused_before_any_job(sweep, change, message):
    with pytest.raises(InputError, match=message + ".*null}`$"):
        project_with(paper=True, sweeps={sweep: change}).check()


def of_folder(folder):
    return Project(Configuration([shared(f"inputs/{folder}/my.yaml")]))


def test_figure_other_values(shown):
    project = of_folder("figure-other-values")
    pages(project, "fig04_mutation_rate")
    cube = cube_of(project, "mutation_rate")
    rates = [numbers_in(title)[0] for title, _ in shown[:3]]
    assert rates == [0.02, 0.05, 0.3]
    for rate, (_, example) in zip(rates, shown, strict=False):
        own = figures.footprint_at(cube.sel(rate=rate)).sel(position=example["position"])
        assert example["information"].equals(own["information"])


def test_figure_moved_site(shown):
    project = of_folder("figure-moved-site")
    pages(project, "fig07_repressor_strength")
    signal = cube_of(project, "repressor_energy")["signal"].sel(region="repressor", energy=-20)
    assert float(signal.mean()) == pytest.approx(0.017, abs=0.001)
    for _, example in shown:
        assert example.attrs["regions"]["repressor"] == (-70, -56)
        assert example["position"][0] < -70


def test_numeric_cases():
    cube = cube_of(of_folder("numeric-cases"), "growth")
    assert cube["growth"].values.tolist() == ["0.25", "0.5", "1.0", "2.0"]
    signal, *_ = mprasweep.plot_sweep(cube).axes
    assert not signal.patches
    assert signal.lines[-1].get_xdata().tolist() == [0.25, 0.5, 1, 2]
    expected = cube["signal"].sel(region="repressor").mean("replicate")
    np.testing.assert_allclose(signal.lines[-1].get_ydata(), expected)


def test_scripts_import_only_documented_names():
    page = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    public = {"mprasweep.figures": figures, "mprasweep.paper.figures": paper_figures}
    for name in (*figures.__all__, *paper_figures.__all__):
        assert re.search(rf"^- `{name}\b.*`: \S", page, re.MULTILINE), name
    for script in FIGURES.glob("*.py"):
        for node in ast.walk(ast.parse(script.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("mprasweep"):
                allowed = ["figures"] if node.module == "mprasweep" else public[node.module].__all__
                assert {alias.name for alias in node.names} <= set(allowed), script.name
