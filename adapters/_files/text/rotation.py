"""The files beside a followed one that show whether it was rotated more than once between two looks."""

import os
import re
from contextlib import suppress
from pathlib import Path

Copies = dict[str, os.stat_result]

_COMPRESSED = (".gz", ".bz2", ".xz", ".zst")


def rotated_copies(path: str) -> Copies:
    """Of log.csv: log.csv.1, log.2.csv.gz, log-20240131.csv, log.csv.old and the like."""
    stem, suffix = re.escape(Path(path).stem), re.escape(Path(path).suffix)
    name = re.compile(rf"{stem}(?:{suffix})?[-._](?:\d[-\d._:T]*|old|bak)(?:{suffix})?(?:{'|'.join(_COMPRESSED)})?")
    copies = {}
    with suppress(OSError):
        for each in filter(name.fullmatch, os.listdir(Path(path).parent)):
            with suppress(OSError):
                copies[each] = Path(path).with_name(each).stat()
    return copies


def passed_over(path: str, finished: os.stat_result, before: Copies) -> list[str]:
    """The copies that are new, and were written to after the file that has just been finished."""

    def is_unread(name: str, copy: os.stat_result) -> bool:
        is_known = os.path.samestat(copy, finished) or (name in before and os.path.samestat(copy, before[name]))
        later = copy.st_mtime_ns - finished.st_mtime_ns  # the finished file keeps its time if it is compressed
        return not is_known and copy.st_size > 0 and (later > 0 if name.endswith(_COMPRESSED) else later >= 0)

    return sorted(name for name, copy in rotated_copies(path).items() if is_unread(name, copy))
