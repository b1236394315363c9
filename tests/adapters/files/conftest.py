from types import SimpleNamespace

import numpy as np
import pytest

from monodrift.adapters._files import Reader, ReadOptions


def _series(batches):
    found = {}
    for batch in batches:
        for row, value in enumerate(batch.values.tolist()):
            key = None if batch.key_ids is None else batch.key_names[batch.key_ids[row]]
            found.setdefault(key, []).append(None if np.isnan(value) else value)
    return found


def _gather(reader, notices):
    batches = list(reader)
    full = [batch for batch in batches if len(batch)]
    has_times = bool(full) and full[0].times is not None
    return SimpleNamespace(
        values=[None if np.isnan(value) else value for batch in full for value in batch.values.tolist()],
        times=[time for batch in full for time in batch.times.tolist()] if has_times else None,
        series=_series(full),
        keys=[batch.key_names[at] for batch in full if batch.key_ids is not None for at in batch.key_ids],
        rows=[row for batch in full for row in batch.rows.tolist()],
        aware=has_times and full[0].aware,
        position=batches[-1].position if batches else None,
        batches=full,
        notices=" | ".join(notices),
        reader=reader,
    )


@pytest.fixture
def log(tmp_path):
    return tmp_path / "log.csv"


@pytest.fixture
def read(log):
    """Save the content, unless it is None, and give all that a reader makes of the file."""

    def read(content, *, live=False, resume=None, **options):
        if content is not None:
            log.write_bytes(content.encode() if isinstance(content, str) else content)
        notices = []
        return _gather(Reader(log, ReadOptions(**options), live=live, resume=resume, notify=notices.append), notices)

    return read
