"""An alert's JSON form. The independent answer is the command line's, on the same readings in a file."""

import json
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pytest
from watching import lines_of, watch, zigzag

from monodrift import Monitor

SECONDS = np.arange(500) + 300 * (np.arange(500) > 400)
VALUES = zigzag(500)
DATES = pd.Timestamp("2026-05-01 10:00:00.25") + pd.to_timedelta(SECONDS, "s")
TIMES = {
    "none": None,
    "whole": SECONDS.tolist(),
    "decimal": [Decimal(t) for t in SECONDS.tolist()],
    "pandas": DATES,
    "zoned": DATES.tz_localize("Asia/Tokyo"),
    "numpy": DATES.to_numpy("datetime64[ns]"),
    "polars": pl.Series(DATES.to_numpy()),
    "elapsed": pd.to_timedelta(SECONDS, "s"),
    "numpy elapsed": SECONDS.astype("timedelta64[s]").astype("timedelta64[ns]"),
}


@pytest.mark.parametrize("key", [None, "tank ü", 7])
@pytest.mark.parametrize(
    ("form", "window"), [("none", 100), ("whole", 100), *((form, "100s") for form in [*TIMES][1:])]
)
def test_it_is_the_command_line_s_with_the_same_id(tmp_path, form, window, key):
    columns = {"level": VALUES} | ({} if key is None else {"name": [key] * 500})
    if form != "none":
        columns["time"] = SECONDS if "elapsed" in form else TIMES[form]
    (tmp_path / "log.csv").write_text(",".join(columns) + "\n" + lines_of(*columns.values()), encoding="utf-8")
    flags = ["--window", window, "--limit", 100, "--value", "level", *(() if key is None else ("--key", "name"))]
    expected = watch(tmp_path / "log.csv", *flags).alerts
    found = [json.loads(each.to_json(key)) for each in Monitor(window, limit=100).update_many(VALUES, TIMES[form])]
    assert ("stale" in {alert["state"] for alert in found}) == (window == "100s")
    assert [alert["id"] for alert in found] == [alert["id"] for alert in expected] != []
    for ours, theirs in zip(found, expected, strict=True):
        assert (list(ours), ours["key"]) == (list(theirs), key)
        assert pd.Timestamp(ours["t"]) == pd.Timestamp(theirs["t"]) if form == "zoned" else ours["t"] == theirs["t"]
