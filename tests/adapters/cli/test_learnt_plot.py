"""`watch --plot` with `--learn`: the picture has the alerts that were printed. The readings are simulated."""

import json

import pytest
from matplotlib.figure import Figure
from watching import lines_of, watch, zigzag


@pytest.mark.parametrize("keys", [[""], ["a", "b"]])
@pytest.mark.parametrize(("window", "has_times"), [(200, False), (200, True), ("200s", True)])
def test_each_printed_alert_is_drawn(tmp_path, monkeypatch, keys, window, has_times):
    def write(name, rows):
        times = [t for t in rows for _ in keys]
        columns = {"time": times} if has_times else {}
        columns |= {"name": keys * len(rows)} if keys[0] else {}
        columns["level"] = [series[key][t] for t in rows for key in keys]
        (tmp_path / name).write_text(",".join(columns) + "\n" + lines_of(*columns.values()))
        return tmp_path / name

    series, figures = {key: zigzag(700, seed=seed) for seed, key in enumerate(keys)}, []
    monkeypatch.setattr(Figure, "savefig", lambda figure, _: figures.append(figure))
    flags = write("live.csv", range(448, 700)), "--window", window, *(("--key", "name") if keys[0] else ())
    outcome = watch(*flags, "--learn", write("past.csv", range(448)), "--plot", tmp_path / "p.png")
    printed = [json.loads(line) for line in outcome.out.splitlines()]
    assert printed[0]["n"] < 448 + json.loads(watch(*flags).out.splitlines()[0])["n"]  # it took the history
    for key, figure in zip(keys, figures, strict=True):
        lanes = [line for line in figure.axes[3].lines if line.get_gid() in ("turn", "drift", "recovered")]
        drawn = sorted((x, line.get_gid()) for line in lanes for x in line.get_xdata())
        assert drawn == [
            (row["t" if has_times else "n"], row["kind"]) for row in printed if row["key"] == (key or None)
        ]
