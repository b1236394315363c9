"""What was read, in a line or two for the user."""

from collections.abc import Iterator

from .batching import RowParser
from .cells.kinds import Kind


def overview(parser: RowParser, rows: int) -> Iterator[str]:
    sample, choice, time = parser.layout.sample, parser.choice, parser.time
    what = sample.describe(choice.values[0]) if len(choice.values) == 1 else f"{len(choice.values):,} columns"
    line = f"read {rows:,} row{'s' * (rows != 1)} of {what}"
    if time.form and (span := time.span.describe(time.form, is_utc=time.is_aware)):
        yield f"{line}, from {span} by {time.name}"
    else:
        yield f"{line}, without times"
    if time.form and (step := time.span.step_back(time.form, newest_first=time.order == "backward")):
        yield (
            f"the times jump from {step[0]} to {step[1]}, but the rows are taken as they come: "
            "--time sorts them, and --key parts several series"
        )
    if len(choice.values) > 1 and choice.is_every_value:
        empty = [at for at, kind in enumerate(choice.kinds) if kind == Kind.MISSING and at not in choice.values]
        if named := [at for at in empty if sample.names[at]]:
            yield f"left out what is empty in the first rows, unless --value names it: {sample.listing(named)}"
