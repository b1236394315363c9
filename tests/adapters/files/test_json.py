import json
from datetime import datetime

import pytest

from monodrift.adapters._files import InputError

RECORDS = [{"ts": f"2024-01-01T00:00:{n:02}Z", "id": "é", "env": {"temp": n / 4, "ok": True}} for n in range(20)]
VALUES = [n / 4 for n in range(20)]
LINES = "".join(json.dumps(record, ensure_ascii=False) + "\n" for record in RECORDS)


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        LINES.encode("utf-16"),
        "// exported\n" + LINES.replace("\n", "\r\n\r\n"),
        LINES.replace("}}", "},}"),
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2, ensure_ascii=False).encode("utf-8-sig"),
        "\n".join(json.dumps(record, indent=2) for record in RECORDS),
        f"```json\n// exported\n{json.dumps(RECORDS, indent=2)}\n```\n",
    ],
    ids=["lines", "UTF-16", "comment", "trailing comma", "array", "indented array", "indented records", "fenced"],
)
def test_records_however_saved(read, content):
    result = read(content, key="id")
    assert (result.values, result.keys) == (VALUES, ["é"] * 20)
    assert (result.times[-1], result.aware) == (datetime(2024, 1, 1, 0, 0, 19), True)


@pytest.mark.parametrize("indent", [None, 1])
def test_an_array_longer_than_a_line_may_be(read, indent):
    values = [n * 1.0001 for n in range(70_000)]
    assert read(json.dumps(values, indent=indent)).values == values


def test_pairs_are_columns_from_1(read):
    pairs = [[1_700_000_000 + n, value] for n, value in enumerate(VALUES)]
    assert read("\n".join(map(json.dumps, pairs)), value="2").values == VALUES
    assert read(json.dumps(pairs)).values == VALUES


def test_dotted_paths_reach_into_objects_and_lists(read):
    content = '{"a": {"b": [5, {"c": "1.5"}]}, "x.y": 7}\n'
    assert [read(content, value=path).values for path in ("a.b.0", "A.B.1.C", "x.y")] == [[5], [1.5], [7]]


def test_records_without_the_field_and_broken_lines_are_skipped(read):
    result = read('{"v": 1}\n{"status": "up"}\n{"v": null}\n{"v": 2\n{"v": {}}\n{"v": NaN}\n{"v": 3}\n', value="v")
    assert result.values == [1, None, None, None, None, None, 3]
    assert result.reader.tally.skipped == 5


def test_a_field_may_first_appear_late(read):
    assert read('{"battery": 3.1}\n' * 6000 + '{"temp": 20}\n', value="temp").values == [None] * 6000 + [20]


@pytest.mark.parametrize(
    ("content", "value", "message"),
    [
        (LINES, "level", "no column 'level'.*'env.temp'"),
        (LINES, "env.ok", "mostly not numbers"),
        ('{"a":' * 33 + "1" + "}" * 33, None, "limit of 32 levels"),
        ("[" * 500_000, None, "limit of 32 levels"),
        (json.dumps(RECORDS)[:-30], None, "cut short"),
    ],
    ids=["unknown", "booleans", "deep", "very deep", "cut"],
)
def test_refusals(read, content, value, message):
    with pytest.raises(InputError, match=message):
        read(content, value=value)


def test_brackets_in_text_are_not_nesting(read):
    assert read(json.dumps({"note": '"[{' * 50, "v": 1})).values == [1]
