import os

# Tests run side by side, and threads that spin while they wait would slow them all.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs the command line in this process, in `tmp_path`. Returns what it printed."""
    from mprasweep.cli.main import main

    def call(*words):
        main([str(word) for word in words])
        return capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    return call
