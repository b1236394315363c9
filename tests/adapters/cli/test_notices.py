"""What `index` says of a file is true, and what it suggests works. All rows are simulated."""

import re
import shlex
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import pytest
from watching import command

from monodrift.adapters._files.columns import span

START = datetime(2025, 6, 20)
CORPUS = sorted(path for path in Path(__file__).parents[1].glob("files/corpus/*/*") if path.suffix != ".toml")
HINT = re.compile(r"(?:give|;| or) (--(?:time|key) (?!names|needs)(?:'[^']*'|[^\s;]+))( with --day-first)?")


def rows(header, row, count=60):
    return header + "\n" + "".join(f"{row(n)}\n" for n in range(count))


def at(seconds):
    return START + timedelta(seconds=seconds)


COARSE = rows("Scan,Total (s),Amps,Wall Clock", lambda n: f"{n + 1},{80 + n / 20},{9 - n / 100},{at(n // 20)}")
HINTED = {
    "a coarse clock beside a fine one": (COARSE, ["--time 'Total (s)'"]),
    "a coarse clock alone": (rows("time,v", lambda n: f"{at(n // 20)},{n / 4}"), []),
    "one date": (rows("date,v", lambda n: f"2025-06-20,{n / 4}"), []),
    "a fine clock that starts again": (
        rows("Total (s),v,time", lambda n: f"{n % 30 / 20},{n / 4},{at(n // 20)}"),
        [],
    ),
    "dates in either order": (
        rows("time,v", lambda n: f"06/07/2025 08:{n:02},{n / 4}"),
        ["--time time with --day-first"],
    ),
    "a name that is used twice": (rows("time,v,time", lambda n: f"{at(n)},{n / 4},ok"), ["--time 1"]),
    "a name like a flag": (rows("-time,v", lambda n: f"{at(n)},{n / 4}"), ["--time 1"]),
    "a name with a quote": (rows("time,v,pump's tag", lambda n: f"{at(n // 2)},{n % 2 * 50.5},{'ab'[n % 2]}"), None),
    "a date and a clock": (rows("date,time,v", lambda n: f"{at(n):%F,%T},{n / 4}"), ["--time date,time"]),
    "a name for each row": (rows("time,device,v", lambda n: f"{at(n)},r{n},{n / 4}"), ["--time time"]),
    "names that are too long": (rows("sensor,v", lambda n: f"{'ab'[n % 2] * 1001},{n / 4}"), []),
    "names in few rows": (rows("tag,v", lambda n: f"{['a', 'b', *[''] * 8][n % 10]},{n / 4}"), []),
    "sensors in turn": (rows("sensor,v", lambda n: f"{'ab'[n % 2]},{n / 4}"), ["--key sensor", "--key 1"]),
}


@pytest.fixture
def index(tmp_path):
    def index(content, *options):
        (tmp_path / "in.txt").write_text(content, encoding="utf-8")
        return command("index", tmp_path / "in.txt", *options)

    return index


def hints(outcome):
    return ["".join(found) for found in HINT.findall(outcome.err.replace("'\"'\"'", "\0"))]


def follow(index, content, hint):
    return index(content, *(word for word in shlex.split(hint.replace("\0", "'\"'\"'")) if word != "with"))


@pytest.mark.parametrize("case", HINTED)
def test_a_hint_is_given_only_if_it_works(index, case):
    content, expected = HINTED[case]
    found = hints(index(content))
    assert found == expected if expected is not None else found
    for hint in found:
        outcome = follow(index, content, hint)
        assert (outcome.code, "warming" in outcome.out, hint in hints(outcome)) == (0, False, False), outcome.err


@pytest.mark.parametrize("path", CORPUS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_hint_for_the_corpus_works_and_every_warming_has_a_reason(index, path):
    first = index(content := path.read_text(encoding="utf-8"))
    assert ("warming" in first.out and "from 0 readings" not in first.out) <= ("is warming: a verdict" in first.err)
    assert all(follow(index, content, hint).code == 0 for hint in hints(first))


def test_the_finer_time_gives_the_rate(index):
    assert "0.2 a second" in follow(index, COARSE, *hints(index(COARSE, "--value", "Amps"))).out


def test_warming_says_why(index):
    assert "'v' is warming: a verdict needs 8 readings, and it has 7\n" in index(rows("v", lambda n: n / 4, 7)).err
    assert "warming" not in index(rows("v", lambda n: n / 4, 8)).out
    crowded = "needs 8 times that lie apart, and its 60 readings have fewer"
    assert f"{crowded}; give --time 'Total (s)'\n" in index(COARSE, "--time", "Wall Clock").err
    assert f"{crowded}\n" in index(HINTED["one date"][0], "--time", "date").err


def days_in(order, per_day):
    return [at(86_400 * day + 60 * minute) for day in order for minute in range(per_day)]


@pytest.mark.parametrize("per_day", [5, 400])
@pytest.mark.parametrize("order", [[2, 0, 4, 1, 3], [0, 9, 1, 2, 3, 4, 5, 6, 7, 8], [4, 0, *range(5, 30)]])
def test_with_days_out_of_order_the_span_and_the_jump_are_the_files_own(index, order, per_day):
    times = days_in(order, per_day)
    err = index(rows("time,v", lambda n: f"{times[n]},{n % 7}", len(times))).err
    assert f"from {min(times)} to {max(times)} by" in err
    jump = re.search("jump from (.*) to (.*), but .*; to sort them, give --time time", err).groups()
    assert jump in [(str(before), str(after)) for before, after in pairwise(times) if after < before]


def test_a_long_file_out_of_order_claims_no_more_than_was_seen(index, monkeypatch):
    monkeypatch.setattr(span, "_SHORT_BYTES", 1000)
    times = days_in([2, 0, 4, 1, 3], 400)
    err = index(rows("time,v", lambda n: f"{times[n]},{n % 7}", len(times))).err
    later, earlier = map(datetime.fromisoformat, re.search(r"\((.*) comes some rows after (.*)\)", err).groups())
    assert ("from about " in err, "jump" in err) == (True, False)
    assert later < earlier
    assert times.index(later) > times.index(earlier)
    in_order = index(rows("time,v", lambda n: f"{sorted(times)[n]},{n % 7}", len(times))).err
    assert f"from {min(times)} to {max(times)} by" in in_order


def test_sensors_one_after_another_are_no_jump(index):
    content = rows("time,sensor,v", lambda n: f"{at(n % 50 + n // 50 % 7)},s{n // 50},{n % 7}", 2000)
    err = index(content, "--key", "sensor").err
    assert (f"from {at(0)} to {at(55)} by" in err, "jump" in err) == (True, False)
    assert "to sort them" not in index(content).err
