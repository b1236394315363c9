import numpy as np

from monodrift.adapters._cli.index import by_key
from monodrift.adapters._files import Batch


def test_each_key_gets_its_own_rows_in_order(monkeypatch):
    monkeypatch.setattr(by_key, "_MOST_ROWS_GATHERED", 1200)
    rng, batches, expected = np.random.default_rng(1), [], {}
    for count in (3, 255, 256, 700, 2, 40, 1):  # the keys outgrow one byte between two sorts
        names = [f"k{n}" for n in rng.permutation(count)]
        ids, (values, times) = np.arange(500 + count) % count, rng.normal(size=(2, 500 + count))
        batches.append(Batch(values, times=times, key_ids=ids, key_names=names))
        for at, value, time in zip(ids, values, times, strict=True):
            expected.setdefault(names[at], []).append((value, time))
    found = {}
    for key, values, times in by_key.by_key(batches):
        found.setdefault(key, []).extend(zip(values, times, strict=True))
    assert list(found.items()) == list(expected.items())
