import numpy as np
import pytest
from signals import bins_of, correlated, noisy

from monodrift import Monitor
from monodrift._noise.roughness import Roughness


@pytest.mark.parametrize("block", [1, 4])
def test_roughness_is_the_variance_of_third_differences_whatever_the_parabola(block):
    noise = noisy(np.zeros(256))
    bins = bins_of(noise + np.linspace(-9, 9, 256) ** 2)
    rough = Roughness(bins.position, bins.value, 256)
    while rough.block < block:
        rough.widen()
    thirds = np.convolve(noise, np.repeat([1, -3, 3, -1], block), "valid")[:: -max(block // 2, 1)]
    assert rough.variance(1e9) == pytest.approx(np.mean(thirds**2) / (20 * block))


@pytest.mark.parametrize(("phi", "most"), [(0.0, 1.3), (0.5, 2.5), (0.8, 3)])
def test_a_slopes_variance_is_learnt_under_a_trend_and_errs_upwards(phi, most):
    rng, found, span = np.random.default_rng(0), [], 64
    for _ in range(21):
        monitor = Monitor(256)
        monitor.update_many(correlated(rng, 2560, phi) + np.arange(2560) / 30)
        tracker = monitor._stream.tracker
        found.append(tracker.bins.usual_variance + tracker.scan.excess[tracker.scan.nearest(span)])
    weights = np.arange(span) - (span - 1) / 2
    truth = weights @ phi ** np.abs(weights[:, None] - weights) @ weights / (weights @ weights)
    assert 0.9 < np.median(found) / truth < most
