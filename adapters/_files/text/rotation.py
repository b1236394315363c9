"""The rotated copies that lie beside a log."""

import os
import re
from contextlib import suppress
from pathlib import Path

Copies = dict[str, os.stat_result]

_COMPRESSED = (".gz", ".bz2", ".xz", ".zst")
_LONGEST_COUNT = 3  # digits. Copies are counted from the newest; a longer number is a date.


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


def later_in_series(path: str, first: str, copies: Copies) -> list[str]:
    """The copies that are named as `first` is, and are newer by both their numbers and their times. Oldest first."""

    def form_and_place(name: str) -> tuple[str, list[int]]:
        ending = (Path(name).stem if name.endswith(_COMPRESSED) else name).removeprefix(Path(path).stem)
        numbers = re.findall(r"\d+", ending)
        sign = 1 if len("".join(numbers)) > _LONGEST_COUNT else -1
        return re.sub(r"\d+", "0", ending), [sign * int(each) for each in numbers]

    form, start = form_and_place(first)
    later = {}
    for name in sorted(copies, reverse=True):  # of a copy that is just being compressed, the plain one is kept
        own_form, place = form_and_place(name)
        if own_form == form and place > start and copies[name].st_mtime_ns >= copies[first].st_mtime_ns:
            later[tuple(place)] = name
    return [later[place] for place in sorted(later)]
