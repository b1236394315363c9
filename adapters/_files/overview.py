"""What was read and what was left out, in a few lines for the user."""

from collections.abc import Iterator

from .batch import Tally
from .batching import RowParser
from .cells.kinds import Kind
from .options import counted


def overview(parser: RowParser, tally: Tally) -> Iterator[str]:
    sample, choice, time = parser.layout.sample, parser.choice, parser.time
    values, rows = choice.values, tally.rows
    what = sample.describe(values[0]) if len(values) == 1 else counted(len(values), "column")
    span = time.form and time.span.describe(time.form, is_utc=time.is_aware)
    yield f"read {counted(rows, 'row')} of {what}, " + (f"from {span} by {time.name}" if span else "without times")
    yield from sorted(time.span.doubts)
    if time.form and (step := time.span.step_back(time.form, newest_first=time.order == "backward")):
        yield (
            f"the times jump from {step[0]} to {step[1]}, but the rows are taken as they come: "
            "--time sorts them, and --key parts several series"
        )
    if choice.passed_over:
        yield f"left out other numbers, unless --value names them: {sample.listing(choice.passed_over)}"
    if len(values) > 1 and choice.is_every_value:
        empty = [at for at, kind in enumerate(choice.kinds) if kind == Kind.MISSING and at not in choice.values]
        if named := [at for at in empty if sample.names[at]]:
            yield f"left out what is empty in the first rows, unless --value names it: {sample.listing(named)}"
    if lines := +tally.left_out:
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in lines.most_common())
        yield f"left out {counted(lines.total(), 'line')}: {reasons}"
    yield from filter(None, [parser.layout.last_notice])
