"""What keeps a figure true: selection, pages, regions that follow, and claims."""

import re
from types import SimpleNamespace

import pytest
import xarray as xr

import mprasweep
from drawn import cube_of, pages, project_with, texts
from mprasweep import InputError
from mprasweep import figures as fig
from mprasweep.paper.claims.page import claims_page
from mprasweep.sweep.cube.reading import as_numbers
from support import project_of

RATES = {"path": "library.mutation_rate", "values": [0.05, 0.1234, 0.3], "label": "mutation rate"}
SWEEP = {"scenario": "simple_repression", "set": {"library.size": 200}, "replicates": 2}


@pytest.fixture(scope="module")
def cube():
    return mprasweep.run_sweep(SWEEP | {"axes": {"rate": RATES}})


@pytest.mark.parametrize("select", [fig.at, fig.footprint_at])
def test_the_nearest_value_is_never_taken(cube, select):
    with pytest.raises(InputError, match=r"no value 0\.04, only 0\.05, 0\.1234, 0\.3"):
        select(cube, rate=0.04)
    assert select(cube, rate=0.1 + 0.2)["rate"] == 0.3


def test_a_scenario_has_the_very_value_that_was_asked_for(cube):
    assert fig.scenario_at(cube, rate=0.04).settings.library.mutation_rate == 0.04


def test_a_title_has_its_value_in_full(cube):
    assert list(fig.examples(cube, "rate", [0.1234])) == ["Mutation rate 0.1234"]
    close = xr.DataArray([1 / 3, 0.33338888889], name="x")
    assert [fig.title_of(close, x) for x in close.values] == ["X 0.3333", "X 0.3334"]


@pytest.mark.parametrize(
    ("values", "preferred", "expected"),
    [
        ([1, 2, 3, 4, 5], (2, 4), [2, 4]),
        ([5, 4, 3, 2, 1], (7, 8, 9), [1, 3, 5]),
        ([1, 2, 3, 4, 5], (2, 8, 9), [1, 2, 5]),
        ([1, 2], (7, 8, 9), [1, 2]),
        ([1, 2, 3], (9,), [2]),
        (["b", "a"], ("z",), ["b"]),
    ],
)
def test_examples_are_the_preferred_ones_or_span_the_axis(values, preferred, expected):
    assert fig.pick(xr.DataArray(values), *preferred) == expected


def test_no_mark_stands_beyond_its_curve(cube):
    with fig.Page(60) as page:
        signals = fig.by_region(cube, "signal")
        ax = fig.curves(page, page.body, signals)
        fig.mark(ax, signals["repressor"], 0.01, 0.3)
    assert [(text.get_text(), text.xy[0]) for text in ax.texts] == [("2", 0.3)]


def test_examples_that_differ_from_their_curves_say_so(cube):
    other = mprasweep.run_sweep(
        SWEEP | {"set": {"library.size": 300, "library.mutation_rate": 0.2}}
    )
    with fig.Page(60) as page:
        fig.note_differences(page, cube, other)
    assert list(page.notes) == ["In the examples, library.size is 300; in the curves, 200."]


def test_a_crop_keeps_the_sites_and_the_highest_bars(cube):
    example = fig.footprint_at(cube, rate=0.05)
    example["information"].loc[-100] = 1
    example.attrs["sites"]["far"] = 40, 41
    (cropped,) = fig.cropped({"": example}).values()
    assert cropped["position"].values[[0, -1]].tolist() == [-103, 44]


@pytest.mark.parametrize(
    ("labels", "numbers"),
    [
        (["0.25", "1.0", "−2", "1e-3", "0,5"], [0.25, 1, -2, 0.001, 0.5]),
        (["1", "1.0"], []),
        (["007", "8"], []),
        (["1,000", "2"], []),
        (["1", "nan"], []),
    ],
)
def test_which_labels_are_numbers(labels, numbers):
    assert as_numbers(labels) == numbers


SIGNAL = 'cubes["s"]["signal"].sel(region="repressor")'
PAGED = ["copies = 10", "copies = 100"]
SCRIPTS = {
    "fails on it": (f'ax.bar({SIGNAL}["rate"], {SIGNAL}.mean("replicate"), 0.01)', PAGED),
    "averages it away": (f'sns.lineplot({SIGNAL}.to_dataframe(), x="rate", y="signal")', PAGED),
    "selects on it": (f"ax.plot({SIGNAL}.sel(copies=10, rate=0.3))", [""]),
    "names it": (
        f'sns.lineplot({SIGNAL}.to_dataframe(), x="rate", y="signal", hue="copies")',
        [""],
    ),
    "shows it unnamed": (f'{SIGNAL}.mean("replicate").plot.line(x="rate")', [""]),
    "draws any sweep": ('return mprasweep.plot_sweep(cubes["s"])', [""]),
    "needs it unnamed": (
        f'ax.imshow({SIGNAL}.mean("replicate"))',
        ["With every value of rate, copies"],
    ),
    "has its name for something else": (
        f'ax.bar({SIGNAL}["rate"], {SIGNAL}.mean("replicate"), 0.01, label="copies")',
        PAGED,
    ),
}


def own_figure(folder, line, copies=(10, 100), **entry):
    (folder / "mine.py").write_text(
        "import matplotlib.pyplot as plt, mprasweep, seaborn as sns\n"
        f"def draw(cubes):\n    ax = plt.gca()\n    {line}\n    return ax.figure\n"
    )
    axes = {"rate": RATES, "copies": {"path": "factors.repressor.copies", "values": list(copies)}}
    figure = {"sweeps": ["s"], "script": f"{folder}/mine.py:draw"} | entry
    return pages(project_with(sweeps={"s": SWEEP | {"axes": axes}}, figures={"f": figure}), "f")


@pytest.mark.parametrize("script", SCRIPTS)
def test_a_users_figure_and_one_more_axis(tmp_path, script):
    line, headings = SCRIPTS[script]
    drawn = own_figure(tmp_path, line)
    assert [heading for heading, _ in drawn] == headings
    assert len({id(figure) for _, figure in drawn}) == len(drawn)


def test_a_user_can_say_which_axes_a_figure_knows(tmp_path):
    needs = {"s": {"axes": {"rate": [], "copies": []}}}
    assert len(own_figure(tmp_path, SCRIPTS["averages it away"][0], needs=needs)) == 1


def test_too_many_pages_of_a_users_figure_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"cannot draw copies.*past the limit of 50 pages"):
        own_figure(tmp_path, SCRIPTS["fails on it"][0], copies=range(51))


def test_a_new_script_for_a_figure_of_the_paper_inherits_no_needs(tmp_path):
    (tmp_path / "mine.py").write_text("def draw(cubes): ...")
    text = (
        "sweeps: {mutation_rate: {axes: {rate: null}}}\n"
        "figures: {fig04_mutation_rate: {script: 'mine.py:draw'}}"
    )
    assert not project_of(tmp_path, text).config.figures["fig04_mutation_rate"].needs


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"repressor": {"start": 10}}, {"repressor": (13, 28)}),
        ({"repressor": {"start": -90, "strand": "-"}}, {"repressor": (-88, -73)}),
        ({"repressor": {"start": -70, "matrix": {"length": 15}}}, {"repressor": (-70, -56)}),
        ({"repressor": {"site": "GGCAGTGAGCGCAACGCAATT"}}, {"repressor": (-89, -74)}),
        ({"rnap": {"start": -61}}, {"minus35": (-57, -49), "minus10": (-34, -24)}),
        ({"rnap": {"start": -42, "spacer": 19}}, {"minus35": (-38, -30)}),
        ({"repressor": {"matrix": {"length": 15}}}, {}),
        ({"repressor": {"site": "AATTGTGAGCGGATAACAATT"}}, {}),
    ],
)
@pytest.mark.parametrize("by", ["the same name", "extends", "changes", "set"])
def test_a_region_follows_its_factor(by, changes, expected):
    paths = {f"factors.{name}": keys for name, keys in changes.items()}
    if by == "changes":
        model = mprasweep.scenario("simple_repression", paths)
    elif by == "set":
        model = project_with(sweeps={"s": SWEEP | {"set": paths}}).planned("s").plan.model(0)
    else:
        name, more = (
            ("mine", {by: "simple_repression"}) if by == "extends" else (SWEEP["scenario"], {})
        )
        model = project_with(scenarios={name: {"factors": changes} | more}).configuration.model(
            name
        )
    usual = {"minus35": (-37, -29), "minus10": (-14, -4), "repressor": (3, 18)}
    assert model.layout.region_ends == usual | expected


def test_a_region_that_is_given_with_the_move_stays_as_given():
    changes = {"factors.repressor.start": 10, "regions.repressor": [3, 18]}
    own = {"factors": {"repressor": {"start": 10}}, "regions": {"repressor": [3, 18]}}
    for model in (
        mprasweep.scenario("simple_repression", changes),
        project_with(scenarios={"simple_repression": own}).configuration.model("simple_repression"),
    ):
        assert model.layout.region_ends["repressor"] == (3, 18)


def test_an_axis_that_moves_a_factor_off_its_region_gets_a_warning():
    axes = {"start": {"path": "factors.repressor.start", "values": [0, 4]}}
    (warning,) = project_with(sweeps={"s": SWEEP | {"axes": axes}}).planned("s").warnings[:1]
    assert re.search("region repressor stays at 3..18.*`regions.repressor: repressor`", warning)
    mended = SWEEP | {"axes": axes, "set": {"regions.repressor": "repressor"}}
    assert not any(
        "stays" in each for each in project_with(sweeps={"s": mended}).planned("s").warnings
    )


@pytest.mark.parametrize(
    ("keys", "row"),
    [
        ({}, "noise . yes"),
        ({"seed": 5, "sweeps": {"titration": {"label": "Mine"}}}, "noise . yes"),
        ({"sweeps": {"titration": {"replicates": 2}}}, "replicates` is 2, not 20 . not checked"),
        (
            {"sweeps": {"titration": {"axes": {"promoters": {"values": [1, 2]}}}}},
            "axes.promoters` is not as in the paper . not checked",
        ),
        (
            {"sweeps": {"titration": {"axes": {"n": {"path": "library.size", "values": [50]}}}}},
            "axes.n` is not in the paper . not checked",
        ),
        (
            {"scenarios": {"constitutive": {"factors": {"rnap": {"energy": -6}}}}},
            "`factors.rnap.energy` is -6, not -5 . not checked",
        ),
    ],
)
def test_a_claim_is_checked_only_on_the_papers_settings(keys, row):
    cubes = {"titration": cube_of(project_with(**keys), "titration")}
    page = claims_page(SimpleNamespace(cubes=cubes, scenarios={}, fields={"figures": ["fig09"]}))
    (line,) = re.findall(r"^\| 9 \|.*", page, re.MULTILINE)
    assert re.search(row, line)
    assert ("1 of 1 hold." in page) == line.endswith("| yes |")


def test_nor_on_other_matrices(tmp_path):
    (tmp_path / "RNAP_energy_matrix.txt").write_text("0 1 2 3\n" * 41)
    model = project_with(data=str(tmp_path)).configuration.model("driven_activation")
    inputs = SimpleNamespace(
        cubes={}, scenarios={"driven_activation": model}, fields={"figures": ["figS15"]}
    )
    assert "matrix that is not the published one | not checked" in claims_page(inputs)


def test_a_title_follows_the_label_of_its_axis():
    axes = {"energy": {"values": [-20, -10], "label": "operator strength"}}
    small = {"replicates": 1, "set": {"library.size": 100}}
    sweeps = dict.fromkeys(["repressor_copies", "repressor_copies_examples"], small)
    project = project_with(sweeps=sweeps | {"repressor_energy": small | {"axes": axes}})
    ((_, figure),) = pages(project, "fig07_repressor_strength")
    said = " ".join(texts(figure))
    assert said.count("Operator strength") == 3
    assert "binding energy" not in said
