"""The modules of users stay apart, from each other and from ours."""

import sys

import pytest

from mprasweep import run_sweep
from support import shared

SWEEP = {"scenario": "constitutive", "set": {"library.size": 50}, "replicates": 2}
# Ways for `metric.py` to get at K, and the file that has it.
IMPORTS = {
    "at the top": ("helper.py", "import helper\ndef value(*_):\n    return helper.K"),
    "when called": ("helper.py", "def value(*_):\n    from helper import K\n    return K"),
    "by another": ("deep.py", "import between\ndef value(*_):\n    return between.deep.K"),
    "a package": ("lib/inner.py", "import lib.inner\ndef value(*_):\n    return lib.inner.K"),
    "a plain folder": ("plain/inner.py", "from plain import inner\nvalue = lambda *_: inner.K"),
    "a name that is taken": ("random.py", "import random\ndef value(*_):\n    return random.K"),
    "by importlib": (
        "helper.py",
        "import importlib\ndef value(*_):\n    return importlib.import_module('helper').K",
    ),
    "on a path of its own": (
        "more/helper.py",
        "import os, sys\nsys.path.insert(0, os.path.dirname(__file__) + '/more')\n"
        "def value(*_):\n    import helper\n    return helper.K",
    ),
}


def write(folder, way, value):
    file, metric = IMPORTS[way]
    files = {"between.py": "import deep", "lib/__init__.py": "", "metric.py": metric}
    for name, text in (files | {file: f"K = {value}"}).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return f"{folder}/metric.py:value"


def test_two_helpers():
    cube = run_sweep("s", config=shared("inputs/two-helpers/my.yaml"))
    assert (cube["one"].item(), cube["two"].item()) == (1, 2)


@pytest.mark.parametrize("way", IMPORTS)
def test_each_folder_has_its_own_modules_and_an_edit_is_seen(tmp_path, way):
    path = list(sys.path)
    for second in (2, 3):
        metrics = {"a": write(tmp_path / "a", way, 1), "b": write(tmp_path / "b", way, second)}
        cube = run_sweep(SWEEP | {"metrics": metrics})
        assert (cube["a"].values.tolist(), cube["b"].values.tolist()) == ([1, 1], [second] * 2)
    assert not {"helper", "deep", "lib", "plain"} & sys.modules.keys()
    assert sys.path == path
    assert not list(tmp_path.rglob("*.pyc"))


def test_a_library_never_gets_a_users_module(tmp_path, monkeypatch):
    for name in ("wave", "struct"):
        monkeypatch.delitem(sys.modules, name, raising=False)
    (tmp_path / "struct.py").write_text("raise RuntimeError('the library wants another')")
    (tmp_path / "metric.py").write_text("def value(*_):\n    import wave\n    return 1")
    cube = run_sweep(SWEEP | {"metrics": {"m": f"{tmp_path}/metric.py:value"}})
    assert (cube["m"] == 1).all()
