"""What the runner does around Snakemake."""

import threading

from mprasweep.pipeline.runner.internals import leaving_no_timers


def test_only_the_timers_that_a_run_started_are_cancelled():
    earlier, later = (threading.Timer(3600, print) for _ in range(2))
    earlier.daemon = later.daemon = True
    earlier.start()
    with leaving_no_timers():
        later.start()
    assert [each.finished.is_set() for each in (earlier, later)] == [False, True]
    earlier.cancel()
