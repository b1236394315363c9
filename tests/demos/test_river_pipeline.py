import re
import subprocess
import sys
from pathlib import Path

import numpy as np
from river import datasets

DEMO = Path(__file__).parents[2] / "demos" / "river_pipeline.py"


def run(*arguments):
    output = subprocess.run([sys.executable, DEMO, *arguments], capture_output=True, text=True, check=True).stdout
    rows = (re.split(" {2,}", line) for line in output.splitlines())
    return output, {name: cells for name, *cells in rows if cells}


def test_the_table_has_each_model_with_and_without_monodrift(tmp_path):
    """The engines are simulated: every sensor falls with age, under much noise."""
    ages = np.tile(np.arange(1, 101), 6)
    sensors = np.random.default_rng(0).normal(-ages[:, None] / 100, 1, (600, 24))
    np.savetxt(tmp_path / "engines.txt", np.c_[np.arange(600) // 100, ages, sensors])
    _, rows = run("--quick", "--engines", tmp_path / "engines.txt")
    assert rows["task"] == ["plain", "monodrift", "DDM", "ADWIN", "rolling means"]
    plain, ours, _, _, means = rows["C-MAPSS life, simulated"]
    assert max(float(ours), float(means)) < float(plain)
    flow = [y for _, y in datasets.WaterFlow()]
    no_change = np.abs(np.diff(flow[len(flow) // 2 :])).mean()
    assert 0.5 * no_change < float(rows["WaterFlow, next reading"][0]) < 2 * no_change


def test_only_adwin_reports_an_improvement():
    _, rows = run("--detectors", "--quick")
    names = rows["simulated error rate"]
    caught = {jump: [name for name, cell in zip(names, rows[jump], strict=True) if cell != "0"] for jump in rows}
    assert caught["0.1 to 0.5"] == names
    assert caught["0.3 to 0.1"] == ["ADWIN"]


def test_update_fills_the_table_of_the_page_and_leaves_its_prose(tmp_path):
    page, part = tmp_path / "river.md", re.compile(r"(?s)(<!-- part: \w+ -->\n).*?(<!-- end -->)")
    page.write_text(blank := part.sub(r"\1\2", (DEMO.parents[1] / "docs" / "river.md").read_text("utf-8")), "utf-8")
    run("--quick", "--update", page)
    text = page.read_text("utf-8")
    assert part.sub(r"\1\2", text) == blank
    for expected in ("| task | plain |", "| Phishing, flipped every 400 rows | 59.6% |", "| WaterFlow, next reading |"):
        assert expected in text
