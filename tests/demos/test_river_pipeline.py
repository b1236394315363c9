import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from river import datasets

DEMO = Path(__file__).parents[2] / "demos" / "river_pipeline.py"


def run(*arguments):
    output = subprocess.run([sys.executable, DEMO, *arguments], capture_output=True, text=True, check=True).stdout
    rows = (re.split(" {2,}", line) for line in output.splitlines())
    return output, {name: cells for name, *cells in rows if cells}


def test_the_conclusion_follows_from_the_table():
    output, rows = run()
    del rows["series"]
    errors = np.array(list(rows.values()), float)
    assert errors.shape == (5, 4)
    flow = [y for _, y in datasets.WaterFlow()]
    assert float(rows["WaterFlow"][0]) == pytest.approx(np.abs(np.diff(flow)).mean(), rel=0.01)
    helped = int(re.search(r"in (\d+) of 10 cases", output)[1])
    plain, featured = errors[:, [1]], errors[:, 2:]
    assert (featured < plain).sum() <= helped <= (featured <= plain).sum()  # the table is rounded
    assert (featured != plain).any()


def test_only_adwin_reports_an_improvement():
    _, rows = run("--detectors", "--quick")
    names = rows["simulated error rate"]
    caught = {jump: [name for name, cell in zip(names, rows[jump], strict=True) if cell != "0"] for jump in rows}
    assert caught["0.1 to 0.5"] == names
    assert caught["0.3 to 0.1"] == ["ADWIN"]


def test_update_fills_both_tables_of_the_page_and_leaves_its_prose(tmp_path):
    page, part = tmp_path / "river.md", re.compile(r"(?s)(<!-- part: \w+ -->\n).*?(<!-- end -->)")
    page.write_text(blank := part.sub(r"\1\2", (DEMO.parents[1] / "docs" / "river.md").read_text("utf-8")), "utf-8")
    run("--quick", "--update", page)
    text = page.read_text("utf-8")
    assert part.sub(r"\1\2", text) == blank
    for expected in ("| WaterFlow | 0.63", "of 10 cases", "| *False drifts in 5,000", "| 0.1 to 0.5 | 2 ("):
        assert expected in text
