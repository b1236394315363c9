"""Readings from files and pipes as people save them: tables, JSON, logs, Parquet files and workbooks.

    reader = Reader("log.csv", ReadOptions(value="temp", times="labels"), live=True, resume=saved, notify=print)
    for batch in reader:
        monitor.update_many(batch.values, batch.times)
        saved = batch.position
    print(reader.tally.describe_skips())

`Reader(source, options, *, live=False, follow=False, resume=None, notify=None)` is iterated once, in flat memory.

- `source` is a path, or "-" for standard input. Compression, encoding and format are found from the content.
- `live` makes batches small, and delivers each row as soon as its line is complete. Otherwise they are large.
- `follow` implies `live`, and waits at the end of a file for more, through rotation and truncation.
- While a pipe or a followed file is silent, an empty batch comes about every 0.2 s.
- `resume` is the `position` of an earlier batch. Reading goes on after that batch if the file still holds what was
  read. If it does not, reading starts at the top, with a notice. A pipe always holds new rows.
  `check_position` raises ValueError for a stored position that makes no sense.
- `notify` gets one-line notices. They, and the messages of errors, can quote the file: escape them for a terminal.
- Whatever is wrong with the input raises `InputError`, whose message is one line.
- `reader.format_name` is one of `FORMATS`, to which a format adds itself: see `formats.base`.
- `reader.tally` counts rows and skips, `reader.value_name` names the one column read, and `reader.progress` is the
  share of a finished file that has been read (else None). `reader.newest_first` tells that the first rows run back in
  time, and `reader.is_shuffled` that a caller who `sorts` has to.

`Batch` and `ReadOptions` describe their own fields.
"""

from .batch import Batch, Position, Tally
from .formats import FORMATS
from .options import TIME_UNITS, InputError, ReadOptions
from .position import check_position
from .reader import Reader

__all__ = [
    "FORMATS",
    "TIME_UNITS",
    "Batch",
    "InputError",
    "Position",
    "ReadOptions",
    "Reader",
    "Tally",
    "check_position",
]
