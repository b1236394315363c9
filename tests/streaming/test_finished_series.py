from monodrift import estimate


def test_readings_that_all_have_one_time_are_warming():
    found = estimate(range(40), [5.0] * 40)
    assert (found.state, found.n) == ("warming", 40)
