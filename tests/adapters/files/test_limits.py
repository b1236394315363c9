"""A limit names itself and the line."""

import pytest

from monodrift.adapters._files import InputError

ROWS = "".join(f"{n}.5,x\n" for n in range(20_000))


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_a_long_line(read, end):
    with pytest.raises(InputError, match="line 20,003 is longer than the limit of 1 MiB"):
        read(f"v,note\n\n{ROWS}1,{'x' * 2**20}\n".replace("\n", end))


def test_a_long_line_after_resuming(read):
    position = read(f"v,note\n{ROWS}").position
    with pytest.raises(InputError, match="line 20,002 is longer"):
        read(f"v,note\n{ROWS}1,{'x' * 2**20}\n", resume=position)


@pytest.mark.parametrize("inside", [50, 30_000])
@pytest.mark.parametrize("before", [10, 3_790, 20_000])
def test_a_long_cell(read, before, inside):
    rows = "".join(ROWS.splitlines(keepends=True)[:before])
    with pytest.raises(InputError, match=f"line {before + 2:,}: '7,\"dump'.* limit of 50 lines"):
        read(f'v,note\n{rows}7,"dump\n' + "999,a\n" * inside + f'end"\n{ROWS}', live=True)


def test_a_quote_that_is_never_closed_is_no_long_cell(read):
    assert len(read(f'v,note\n1,x\n7,"cut\n{ROWS}8,"whole"\n9,5"\n').values) == 20_004


def test_a_long_preamble(read):
    line = "no readings here, just the words of a licence\n"
    result = read(line * 60_000 + f"level,note\n{ROWS}")
    assert (len(result.values), result.reader.value_name) == (20_000, "level")
    with pytest.raises(InputError, match=r"line 18\d,\d{3} is past the limit of 8 MiB"):
        read(line * 200_000 + f"v,note\n{ROWS}")
