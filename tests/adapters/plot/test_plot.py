import subprocess
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pandas as pd
import polars as pl
import pytest
from matplotlib import dates

from monodrift import Monitor, estimate, paper
from monodrift.adapters.plot import plot, plot_cross_validation

pytestmark = pytest.mark.filterwarnings("error")

N = 600
VALUES = np.interp(np.arange(N), [0, 250, 400, N], [0, 50, 20, 60]) + np.random.default_rng(0).normal(size=N)
CLOCK = pd.date_range("2024-06-01 09:00", periods=N, freq="min", tz="Asia/Kolkata")


def drawn(figure, name):
    """The one artist with this id, or whose label starts so."""
    artists = (artist for axes in figure.axes for artist in axes.get_children())
    (found,) = (a for a in artists if a.get_gid() == name or (not a.get_gid() and str(a.get_label()).startswith(name)))
    return found


def spans(figure, state):
    return [tuple(path.get_extents().intervalx) for path in drawn(figure, state).get_paths()]


def assert_alerts_are_placed(figure, alerts, place, tolerance):
    assert {alert.kind for alert in alerts} == {"turn", "drift", "recovered"}
    for kind in ("turn", "drift", "recovered"):
        expected = np.array([place(alert) for alert in alerts if alert.kind == kind])
        assert drawn(figure, f"{kind} onsets").get_xdata() == pytest.approx(expected[:, 0], abs=tolerance, rel=0)
        assert drawn(figure, kind).get_xdata() == pytest.approx(expected[:, 1], abs=tolerance / 100, rel=0)


def test_alerts_states_and_index_are_the_monitors():
    values = np.insert(VALUES, [10, 10, 300], np.nan)
    figure = plot(values, window=100, expect="rising")
    monitor, alerts, said = Monitor(100, expect="rising"), [], {}
    for x in values:
        alerts += monitor.update_many([x])
        said[monitor.n] = monitor.estimate()
    assert_alerts_are_placed(figure, alerts, lambda alert: (alert.onset, alert.n), 0)
    x, index = figure.axes[1].lines[0].get_data()
    np.testing.assert_allclose(index, np.array([said[n].index for n in x], float))
    band = {tuple(point) for path in drawn(figure, "95% interval").get_paths() for point in path.vertices}
    assert {(N, said[N].low), (N, said[N].high)} <= band
    for state in ("warming", "rising", "mixed", "falling"):
        shown = {n for start, end in spans(figure, state) for n in range(int(start), int(end))}
        assert len(shown ^ {n for n in said if said[n].state == state}) <= 4


@pytest.mark.parametrize("window", [100, "100m"])
def test_alerts_lie_at_their_times_on_an_axis_in_the_given_zone(window):
    figure = plot(pd.Series(VALUES, CLOCK), window=window, expect="rising")
    alerts = Monitor(window, expect="rising").update_many(VALUES, CLOCK)
    assert_alerts_are_placed(figure, alerts, lambda alert: dates.date2num([alert.onset, alert.t]), 61 / 86400)
    figure.draw_without_rendering()
    assert figure.axes[-1].get_xlabel() == "time (Asia/Kolkata)"
    assert "18:00" in [label.get_text() for label in figure.axes[-1].get_xticklabels()]  # 13:30 is the end in UTC


def test_an_outage_is_stale_and_no_line_crosses_it():
    times = np.r_[0:200, 700:900]
    figure = plot(times + VALUES[:400] / 100, times, window="100s")
    assert spans(figure, "stale") == [(299, 700)]
    x = drawn(figure, "means of").get_xdata()
    assert np.isnan(x).sum() == 1
    assert not ((x > 200) & (x < 700)).any()


def test_a_finished_series_shows_its_estimate_and_group_means():
    figure, expected = plot(pl.Series(VALUES), confidence=0.8), estimate(VALUES, confidence=0.8)
    assert figure.axes[1].get_title("left") == str(expected)
    band, size = drawn(figure, "80% interval"), expected.group_size
    assert figure.axes[1].lines[0].get_xdata() == [expected.index]
    assert band.get_window_extent().width > 0
    means = VALUES[: N // size * size].reshape(-1, size).mean(axis=1)
    assert drawn(figure, f"means of {size}").get_ydata()[: len(means)] == pytest.approx(means)


def test_a_finished_series_may_come_in_any_order():
    order = np.random.default_rng(0).permutation(N)
    assert drawn(plot(VALUES[order], CLOCK[order]), "readings").get_ydata() == pytest.approx(VALUES)


def test_a_long_series_is_an_outline_that_keeps_its_spikes(tmp_path):
    values = np.linspace(0, 5, 100_000) + np.random.default_rng(0).normal(size=100_000)
    values[54_321] = 99
    figure = plot(values, window=50_000, path=tmp_path / "long.svg")
    heights = np.array(drawn(figure, "readings").get_segments())[:, :, 1]
    assert (heights.min(), heights.max()) == (values.min(), 99)
    assert (tmp_path / "long.svg").stat().st_size < 500_000


@pytest.mark.parametrize("wrong", [4e9, -4e9, np.nan])
@pytest.mark.parametrize("window", [100, "100s"])
def test_one_wrong_time_does_not_crush_the_axis(wrong, window):
    times = np.arange(150.0)
    times[70] = wrong
    assert plot(VALUES[:150], times, window=window).axes[0].get_xlim() == (0, 149)


@pytest.mark.parametrize("window", [100, "100s"])
def test_a_clock_that_starts_again_gives_way_to_reading_numbers(window):
    figure = plot(VALUES, np.r_[1000:1200, 0:400], window=window)
    assert (figure.axes[-1].get_xlabel(), figure.axes[-1].get_xlim()) == ("reading", (1, N))
    assert min(abs(drawn(figure, "turn onsets").get_xdata() - 400)) < 15


@pytest.mark.parametrize("window", [None, 16, "16s"])
@pytest.mark.parametrize("values", [[], [1], [None] * 3, [0.1] * 40], ids=["empty", "one", "missing", "constant"])
def test_a_series_without_an_index_still_draws(values, window):
    figure = plot(values, range(len(values)), window=window)
    assert len(drawn(figure, "readings").get_xdata()) == len(values) - values.count(None)
    assert figure._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("draw", [plot, plot_cross_validation])
def test_a_title_is_plain_text(draw, tmp_path):
    with mpl.rc_context({"svg.fonttype": "none"}):
        draw(VALUES, title="$\\nope{$ <b>&_a\x1b[31m\n\udcff", path=tmp_path / "title.svg")
    assert "$\\nope{$ <b>&_a\\x1b[31m\\n\\udcff" in list(ElementTree.parse(tmp_path / "title.svg").getroot().itertext())


def test_a_long_title_is_cut():
    assert plot(VALUES, title="x" * 10_000).get_suptitle() == "x" * 89 + "…"


@pytest.mark.parametrize("source", ["own", "paper"])
def test_the_cross_validation_curve_marks_its_minimum(source):
    values = np.sin(np.linspace(0, 6, 2000)) + np.random.default_rng(0).normal(size=2000)
    choice = estimate(values) if source == "own" else paper.cross_validate(values, repeats=1)
    figure = plot_cross_validation(values if source == "own" else choice)
    alphas, errors = drawn(figure, "cross-validation").get_data()
    assert alphas[np.nanargmin(errors)] == pytest.approx(choice.alpha)
    assert drawn(figure, "chosen").get_xdata()[0] == choice.alpha


def test_a_flat_series_alpha_is_not_called_chosen():
    assert drawn(plot_cross_validation(np.random.default_rng(0).normal(size=500)), "nothing moves")


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match=r"without a window .* not expect"):
        plot(VALUES, expect="rising")
    with pytest.raises(ValueError, match="a duration window needs the times"):
        plot(VALUES, window="1h")
    with pytest.raises(ValueError, match="3 readings are too few"):
        plot_cross_validation([1, 2, 3])


def python(code):
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)


def test_no_display_is_needed_whatever_the_backend(tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "TkAgg")
    monkeypatch.delenv("DISPLAY", raising=False)
    done = python(f"""import sys
from monodrift.adapters.plot import plot
plot(range(50), window=20, path={str(tmp_path / "a.pdf")!r})
print("matplotlib.pyplot" in sys.modules)""")
    assert done.stdout == "False\n"
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_without_matplotlib_the_error_names_the_extra():
    done = python("import sys; sys.modules['matplotlib'] = None; import monodrift.adapters.plot")
    assert 'pip install ".[plot]"' in done.stderr


def test_the_level_the_limit_and_its_alerts_are_the_monitors():
    figure, monitor = plot(VALUES, window=100, limit=55), Monitor(100, limit=55)
    alerts = [alert for alert in monitor.update_many(VALUES) if alert.limit is not None]
    for kind, name in (("limit", "limit"), ("recovered", "limit recovered")):
        assert list(drawn(figure, name).get_xdata()) == [alert.n for alert in alerts if alert.kind == kind] != []
    assert list(drawn(figure, "limit line").get_ydata()) == [55, 55]
    assert drawn(figure, "level").get_ydata()[-1] == monitor.estimate().level
    assert "limit" not in [label.get_text() for label in plot(VALUES, window=100).axes[-1].get_yticklabels()]


def test_a_limit_is_brought_into_view_unless_that_would_flatten_the_signal():
    assert plot(VALUES, window=100, limit=100).axes[0].get_ylim()[1] > 100
    far = plot(VALUES, window=100, limit=1e6)
    assert far.axes[0].get_ylim()[1] < 70
    assert drawn(far, "limit 1,000,000, far above")


@pytest.mark.parametrize("window", [None, 1000])
@pytest.mark.parametrize("n", [2000, 20_000])
def test_nothing_is_drawn_in_the_south_for_a_wind_from_the_north(window, n):
    figure = plot(np.random.default_rng(0).normal(0, 5, n) % 360, window=window, wrap=360)
    lines = [drawn(figure, name).get_ydata() for name in ("means of", "level")]
    if n > 5000:
        lines += [segment[:, 1] for segment in drawn(figure, "readings").get_segments()]
    for y in lines:
        assert not (np.abs(y - 180) < 150).any()
        assert not (np.abs(np.diff(y)) > 180).any()


def test_a_counters_level_breaks_at_each_restart():
    counts = np.arange(N) % 200
    level = drawn(plot(counts, window=100, resets=True), "level").get_ydata()
    assert np.nanmin(np.diff(level)) >= 0
    assert np.nanmax(level) > 190
    assert plot(counts, resets=True).axes[1].get_title("left") == str(estimate(counts, resets=True))


@pytest.mark.parametrize("options", [{"period": 60}, {"period": "1h"}, {"period": "1h", "window": "4h"}])
def test_the_means_of_a_cycle_are_over_whole_periods(options):
    figure = plot(20 + 10 * np.sin(np.arange(N) * np.pi / 30), CLOCK, **options)
    assert drawn(figure, "means of a period").get_ydata() == pytest.approx([20] * 10)


def test_the_cross_validation_curve_is_of_the_declared_signal():
    angles = (300 + 3 * VALUES) % 360
    chosen = drawn(plot_cross_validation(angles, wrap=360), "chosen").get_xdata()[0]
    assert chosen == estimate(angles, wrap=360).alpha != estimate(angles).alpha


def test_held_readings_raise_alerts_and_go_stale_between_rows():
    times, values = [0, 900, 1800, 2500, 4000, 9000, 9500], [21, 21, 21, 17.5, 17.5, 17.5, 17.5]
    options = {"window": "1000s", "hold": "2000s", "expect": "flat"}
    figure, alerts = plot(values, times, **options), Monitor(**options).update_many(values, times)
    drifts = [alert.t for alert in alerts if alert.kind == "drift"]
    assert 2500 < drifts[0] < 2800
    assert list(drawn(figure, "drift").get_xdata()) == pytest.approx(drifts, abs=0.5)  # whole times give whole times
    assert spans(figure, "stale") == [pytest.approx((6000, 9000), abs=25)]
    assert spans(figure, "falling")[0] == pytest.approx((2500, 3500), abs=150)
    x, y = drawn(figure, "as held").get_data()
    assert list(x[np.isnan(y)]) == [6000]


def test_each_rule_s_alerts_are_in_its_own_lane():
    values = np.append(VALUES, [60.0] * 100)
    options = {"floor": -20, "ceiling": 45, "max_rate": 0.1, "frozen": 40}
    figure, alerts = plot(values, window=100, **options), Monitor(100, **options).update_many(values)
    lanes = [label.get_text() for label in figure.axes[-1].get_yticklabels()]
    assert lanes == ["turn", "drift", "recovered", "limit", "rate", "frozen"]
    for name, rule, kind in (
        ("limit", "ceiling", "limit"),
        ("limit reached", "ceiling", "drift"),
        ("rate", "max_rate", "rate"),
        ("rate recovered", "max_rate", "recovered"),
        ("frozen", "frozen", "frozen"),
        ("drift", "movement", "drift"),
    ):
        x, y = drawn(figure, name).get_data()
        assert list(x) == [alert.n for alert in alerts if (alert.rule, alert.kind) == (rule, kind)] != []
        assert set(y) == {lanes.index(name.split()[0])}
    assert len(drawn(figure, "recovered").get_xdata()) == 0
    assert [drawn(figure, f"{name} line").get_ydata()[0] for name in ("floor", "ceiling")] == [-20, 45]


def test_refills_are_drawn_with_and_without_a_window():
    tank = 200.0 - np.arange(N) % 150
    assert plot(tank, refills=True).axes[1].get_title("left") == str(estimate(tank, refills=True))
    assert len(drawn(plot(tank, window=100, refills=True), "turn").get_xdata()) == 0
    assert len(drawn(plot(tank, window=100), "turn").get_xdata()) > 0


def test_the_move_needed_to_page_is_a_band_about_the_level_that_does_not_flatten_the_signal():
    figure, monitor = plot(VALUES, window=100, min_change=500), Monitor(100, min_change=500)
    monitor.update_many(VALUES)
    corners = drawn(figure, "move needed").get_paths()[-1].vertices
    level, needed = monitor.estimate().level, monitor.explain().needed
    assert sorted(set(corners[corners[:, 0] == N, 1])) == pytest.approx([level - needed, level + needed])
    assert figure.axes[0].get_ylim()[1] < 100


@pytest.mark.parametrize(("window", "times"), [(200, None), (200, CLOCK), ("200m", CLOCK)])
def test_a_warnings_forecast_runs_from_its_moment_to_the_limit_even_past_the_last_reading(window, times):
    values = np.arange(N) / 10 + np.random.default_rng(0).normal(0, 0.3, N)
    figure = plot(values, times, window=window, ceiling=70)
    (warning,) = Monitor(200, ceiling=70).update_many(values)
    x, y = drawn(figure, "forecast").get_data()
    first, per_reading = (1, 1) if times is None else (dates.date2num(CLOCK[0]), 1 / 1440)
    assert (x[[0, -1]] - first) / per_reading == pytest.approx([warning.n - 1, 700], abs=6)
    assert (y[0], y[-1], figure.axes[0].get_xlim()[1]) == (pytest.approx(warning.estimate.level, abs=0.5), 70, x[-1])


@pytest.mark.parametrize("options", [{}, {"window": N}, {"alpha": 0.5}], ids=str)
def test_the_groups_drawn_are_those_that_gave_the_index(options):
    steps = np.diff(drawn(plot(VALUES, **options), "index means").get_ydata())
    found = estimate(VALUES, alpha=options.get("alpha"))
    assert steps[steps > 0].sum() / np.abs(steps).sum() == pytest.approx(found.index, abs=0.01)


@pytest.mark.parametrize(("sign", "options"), [(1, {}), (-1, {}), (1, {"window": 500})])
def test_the_stretch_against_the_trend_is_shaded(sign, options):
    assert spans(plot(sign * VALUES, **options), "against the trend") == [pytest.approx((250, 400), abs=12)]
