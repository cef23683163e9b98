"""`data: published`, against a server on this machine with files of our own."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest

import mprasweep
from mprasweep import InputError
from mprasweep.config import published
from mprasweep.config.load import Configuration
from mprasweep.schema.sequences import Matrix
from mprasweep.sweep.cube.credit import credit

MATRIX = b"0 1 2 3\n" * 41


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The RNAP file on the server, whose checksum is pinned in place of the real one."""
    file = published.FILES["rnap"]._replace(sha256=published.sha256(MATRIX))
    path = tmp_path / "site" / file.folder / file.name
    path.parent.mkdir(parents=True)
    path.write_bytes(MATRIX)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setitem(published.FILES, "rnap", file)
        monkeypatch.setenv("MPRASWEEP_DATA_URL", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("MPRASWEEP_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield path
        server.shutdown()


def rnap(data):
    return Configuration([], {"data": str(data)}).sources.matrix(Matrix(name="rnap"))


def test_downloads_once_and_mends_a_damaged_cache(served, tmp_path):
    assert rnap("published")["source"].startswith("published")
    (tmp_path / "cache" / served.name).write_text("damaged")
    np.testing.assert_array_equal(rnap("published")["values"], [[0, 1, 2, 3]] * 41)
    served.unlink()
    assert rnap("published")["sha256"] == published.sha256(MATRIX)


@pytest.mark.parametrize("fault", ["SHA-256", "404"])
def test_a_failure_says_how_to_use_a_folder(served, tmp_path, fault):
    served.unlink() if fault == "404" else served.write_bytes(MATRIX + b" ")
    with pytest.raises(InputError, match=f"{fault}.*data: FOLDER"):
        mprasweep.scenario("constitutive", data="published")
    assert not list(tmp_path.glob("cache/*"))


def test_a_folder_is_called_published_only_if_it_is(served, tmp_path):
    assert rnap(served.parent)["source"].startswith("published")
    served.write_bytes(MATRIX.replace(b"3", b"4"))
    assert rnap(served.parent)["source"].startswith("file")
    with pytest.raises(InputError, match="lacks RNAP_energy_matrix"):
        rnap(tmp_path)


def test_builtin_laci_is_bit_for_bit_that_of_the_releases():
    laci = Configuration().sources.matrix(Matrix(name="laci"))
    assert laci["sha256"] == "be70062947bda37745ab70c846d5bb5747c37d724c9aaf6038695c7131260ffe"
    assert laci["source"] == "builtin: mean costs from Barnes et al. 2019"


def test_unrounded_laci_has_the_papers_mean_cost_and_is_credited():
    model = mprasweep.scenario("unrounded_repression")
    assert model.layout.sites["repressor"].matrix.sum() / 63 == pytest.approx(2.24, abs=0.005)
    assert "unrounded LacI" in credit(model)
