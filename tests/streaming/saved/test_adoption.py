import math

import pytest
from signals import noisy, through

from monodrift import Monitor
from monodrift._saved.adoption import adopt


@pytest.mark.parametrize("seed", range(10))
def test_a_saved_verdict_stands_for_a_while_although_its_move_is_over(seed):
    values = noisy(through((0, 0), (1000, 0), (1001, 2), (1021, 2), (1022, 0), (1700, 0)), seed)
    monitor = Monitor(400)
    monitor.update_many(values[:1160])
    stream = monitor._stream
    stream.tracker.state = stream.incidents.known = "rising"  # as format 1 would have saved it
    adopt(stream, 1, [-math.inf, 0.0, -math.inf, 0.0])
    assert (monitor.update_many(values[1160:1200]), monitor.state) == ([], "rising")
    assert monitor.update_many(values[1200:])[-1].state == "flat"
