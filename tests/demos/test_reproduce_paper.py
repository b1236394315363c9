import re
import subprocess
import sys
from pathlib import Path

import pytest

DEMO = Path(__file__).parents[2] / "demos" / "reproduce_paper.py"
NAMES = [f"h{k}" for k in range(1, 9)]


@pytest.fixture(scope="module")
def tables():
    """Each printed table as a list of rows, and each row as a dict by column."""
    output = subprocess.run([sys.executable, DEMO, "--quick"], capture_output=True, text=True, check=True).stdout
    found = []
    for block in output.split("\n\n")[1:-1]:
        _, header, *rows = [re.split(r" {2,}", line.strip()) for line in block.splitlines()]
        found.append([dict(zip(header, row, strict=True)) for row in rows])
    return dict(zip(["collapse", "surface", "cross-validation", "5.1", "5.2"], found, strict=True))


def test_noise_collapses_the_ungrouped_index(tables):
    assert [row["function"] for row in tables["collapse"]] == NAMES
    for row in tables["collapse"]:
        assert row["without noise"] == row["published"]
        assert float(row["with noise"]) == pytest.approx(0.5, abs=0.001)


def test_the_surface_nears_the_truth_at_small_alpha_and_a_half_at_large(tables):
    longest = [row for row in tables["surface"] if row["n"] == "100000"]
    assert [row["function"] for row in longest] == NAMES
    for row in longest:
        assert float(row["0.25"]) == pytest.approx(float(row["true"]), abs=0.12)
        assert float(row["0.9"]) == pytest.approx(0.5, abs=0.001)


def test_cross_validation_is_near_the_published_alpha(tables):
    assert [row["function"] for row in tables["cross-validation"]] == NAMES
    for row in tables["cross-validation"]:
        assert int(row["grid steps apart"]) <= (1 if row["function"] <= "h4" else 2)
        assert (row["grid steps apart"] == "0") == (row["here"] == row["published"])


@pytest.mark.parametrize("number", ["5.1", "5.2"])
def test_keeping_the_remainder_reproduces_the_tables(tables, number):
    published = [row for row in tables[number] if row["source"] == "published"]
    kept = [row for row in tables[number] if row["source"] == "remainder kept"]
    assert [row["function"] for row in kept] == NAMES[4:]
    for theirs, ours in zip(published, kept, strict=True):
        # Their one run against the mean of our two: about three standard deviations of the noisiest function.
        for column, tolerance in {"estimate": 0.14, "sd": 0.035, "low": 0.11, "high": 0.04}.items():
            assert float(ours[column]) == pytest.approx(float(theirs[column]), abs=tolerance)


def test_the_published_interval_that_misses_is_reported(tables):
    verdicts = [row["covers the truth"] for row in tables["5.2"] if row["source"] == "published"]
    assert verdicts == ["no", "yes", "yes", "yes"]
