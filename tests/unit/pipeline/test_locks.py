import errno
import fcntl

import pytest

from mprasweep.pipeline.runner import locks


@pytest.mark.parametrize("has_flock", [True, False])
def test_a_dead_lock_is_cleared_only_where_that_can_be_known(tmp_path, monkeypatch, has_flock):
    def refuse(*_):
        raise OSError(errno.ENOSYS, "Function not implemented")

    if not has_flock:
        monkeypatch.setattr(fcntl, "flock", refuse)
    (lock := tmp_path / "locks" / "0.output.lock").parent.mkdir()
    lock.write_text(f"{locks.mark('output')}\nresults/cubes/s.nc\n")
    locks.clear_dead_locks(tmp_path)
    assert lock.exists() != has_flock
