"""River estimators that keep a monitor for each numeric feature."""

import math
import numbers
import reprlib
from collections import Counter
from collections.abc import Hashable, Mapping
from datetime import timedelta
from decimal import Decimal
from typing import Any, get_args

from river import base

from monodrift import Monitor
from monodrift._for_adapters import MAX_KEYS, State, as_number, introspection, whole_number

from ._checks import checks_needing_a_download

Names = Hashable | list[Hashable]  # one feature, several, or None
Window = int | str | timedelta


def _listed(names: Names) -> list[Hashable]:
    return [] if names is None else list(names) if isinstance(names, list | tuple) else [names]


class _Monitors:
    """One monitor for each feature under each key, made at its first reading."""

    time: Hashable = None  # for those that were pickled without it

    def __init__(self, on: Names, by: Names, most: int, time: Hashable = None, **options: Any) -> None:
        Monitor(**options)  # a bad option should fail now, not at the first row
        self.on, self.by, self.options = _listed(on), _listed(by), options
        self.time = time
        if time is not None and time in self.on:
            raise ValueError(f"feature {time!r} cannot be both the time and a reading")
        if on is not None and not self.on:
            raise ValueError("on must name at least one feature, or be None for every numeric one")
        self.most, self.count = whole_number("max_monitors", most, 1), 0
        self.keyed: dict[tuple[Hashable, ...], dict[Hashable, Monitor]] = {}

    def readings(self, x: Any) -> dict[Hashable, float]:
        """The watched features of a row. A bare number is the reading of the only feature."""
        if not isinstance(x, Mapping):
            if len(self.on) > 1 or self.by:
                raise TypeError(f"x must be a dict of features, not {reprlib.repr(x)}")
            return {self.on[0] if self.on else "x": as_number(x)}
        if not self.on:
            others = self.by if self.time is None else [*self.by, self.time]
            return {name: as_number(value) for name, value in x.items() if _is_numeric(value) and name not in others}
        found = {}
        for name in filter(x.__contains__, self.on):
            try:
                found[name] = as_number(x[name])
            except TypeError as error:
                raise TypeError(f"feature {name!r}: {error}") from None
        return found

    def key(self, x: Any) -> tuple[Hashable, ...]:
        # NaN equals nothing, so each one would otherwise be a new key.
        return tuple(None if isinstance(part, float) and part != part else part for part in (x.get(n) for n in self.by))

    def of(self, x: Any) -> dict[Hashable, Monitor]:
        return self.keyed.get(self.key(x), {})

    def learn(self, x: Any, t: Any) -> None:
        if t is None and self.time is not None:
            if not isinstance(x, Mapping) or self.time not in x:
                raise ValueError(f"the time is in feature {self.time!r}, which {reprlib.repr(x)} lacks")
            t = math.nan if x[self.time] is None else x[self.time]
        readings, known = self.readings(x), self.of(x)
        new = [name for name in readings if name not in known]
        if self.count + len(new) > self.most:
            raise ValueError(
                f"feature {reprlib.repr(new[-1])} would need one more than the limit of {self.most:,} monitors, "
                "one for each feature under each key"
            )
        monitors = known | {name: Monitor(**self.options) for name in new} if new else known
        for name, value in readings.items():
            monitors[name].update(value, t)
        if new:  # only now, so that a bad row adds no monitor
            self.keyed[self.key(x)] = monitors
            self.count += len(new)


def _is_numeric(value: object) -> bool:
    return type(value) is float or (isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool))


class MonotonicityFeatures(base.Transformer):
    """Gives the running index of increase of each numeric feature, as `<feature>_index_of_increase`.

    An index that does not exist is left out, so every output is a number. The inputs are not passed on.

    window        a count of readings, or a duration; a duration needs `time` or `learn_one(x, t=...)`
    on            the feature, or list of features, to watch; by default every numeric one
    by            a feature, or list of features, whose values tell separate streams apart
    alpha         fixes the paper's α, which is otherwise cross-validated
    max_monitors  the limit on features × keys
    time          the feature that holds the time, which is then no reading

    >>> features = MonotonicityFeatures(window=50)
    >>> for i in range(60):
    ...     features.learn_one({"level": i, "site": "north"})
    >>> features.transform_one({"level": 60, "site": "north"})
    {'level_index_of_increase': 1.0}
    """

    time: Hashable = None  # for those that were pickled without it

    def __init__(
        self,
        window: Window = 1000,
        on: Names = None,
        by: Names = None,
        alpha: float | None = None,
        max_monitors: int = MAX_KEYS,
        time: Hashable = None,
    ) -> None:
        self.window = window
        self.on = on
        self.by = by
        self.alpha = alpha
        self.max_monitors = max_monitors
        self.time = time
        self._monitors = _Monitors(on, by, max_monitors, time, window=window, alpha=alpha)
        keys = "_and_".join(map(str, self._monitors.by))
        self._suffix = f"_index_of_increase_by_{keys}" if keys else "_index_of_increase"

    def learn_one(self, x: Any, t: Any = None) -> None:
        self._monitors.learn(x, t)

    def transform_one(self, x: Any) -> dict[Hashable, Any]:
        """The indices of the readings learnt so far under the key of `x`."""
        indices = ((name, monitor.get()) for name, monitor in self._monitors.of(x).items())
        return {f"{name}{self._suffix}": index for name, index in indices if index is not None}


class DirectionClassifier(base.Classifier):
    """Says whether a stream is rising, falling, mixed or flat. It learns from readings alone, and needs no label.

    `x` is a number, or a dict in which `on` names the reading. Several numeric features are monitored separately, and
    vote. Predictions describe the readings learnt so far; the `x` given to them is not one of those.
    The other options are those of `monodrift.Monitor`; a duration window needs `learn_one(x, t=...)`, or
    `time`, the feature that holds it: a pipeline does not pass `t` on.

    >>> model = DirectionClassifier(window=50)
    >>> for i in range(60):
    ...     model.learn_one({"level": -i})
    >>> model.predict_one({"level": -60})
    'falling'
    """

    time: Hashable = None  # for those that were pickled without it

    def __init__(
        self,
        window: Window = 1000,
        on: Names = None,
        threshold: float = 0.9,
        min_change: float = 0.0,
        false_alarm_rate: float = 0.01,
        seed: int | None = None,
        time: Hashable = None,
    ) -> None:
        self.window = window
        self.on = on
        self.threshold = threshold
        self.min_change = min_change
        self.false_alarm_rate = false_alarm_rate
        self.seed = seed
        self.time = time
        options = {name: value for name, value in self._get_params().items() if name != "on"}
        self._monitors = _Monitors(on, None, MAX_KEYS, **options)

    def learn_one(self, x: Any, y: Any = None, t: Any = None) -> None:
        """Take a reading. `y` is ignored."""
        self._monitors.learn(x, t)

    def predict_one(self, x: Any = None, **kwargs: Any) -> State:
        """The monitor's state. Of several features, the commonest verdict, and "mixed" if there is a tie."""
        (state, votes), *others = Counter(monitor.state for monitor in self._voters()).most_common() or [("warming", 1)]
        return "mixed" if others and others[0][1] == votes else state

    def predict_proba_one(self, x: Any = None, **kwargs: Any) -> dict[Any, float]:
        """The share of bootstrap replicates in each state. Of several features, the mean of those shares."""
        shares = [introspection.support(monitor) for monitor in self._voters()] or [{"warming": 1.0}]
        # Sorted, so that not even the rounding depends on the order of the features.
        return {state: sum(sorted(one.get(state, 0.0) for one in shares)) / len(shares) for state in get_args(State)}

    def _voters(self) -> list[Monitor]:
        return [monitor for monitor in self._monitors.of(None).values() if monitor.state != "warming"]

    @property
    def _supervised(self) -> bool:
        return False

    @property
    def _multiclass(self) -> bool:
        return True

    def _unit_test_skips(self) -> set[str]:
        return {"check_classifier_tracks_seen_labels"}  # the classes are the states, never the labels given


class MonotonicityAnomaly(base.AnomalyDetector):
    """Scores how strongly the newest readings, with `x` as the next, go the wrong way: about 1 is enough to alert.

    The right way is `expect` or, without it, the way that the stream has been going; in a flat stream every move is
    wrong. The score is 0 while the window warms up. `x` is a number or a dict; of several features, the highest score
    counts. The other options are those of `monodrift.Monitor`; a duration window needs `learn_one(x, t=...)`, or
    `time`, the feature that holds it: a pipeline does not pass `t` on.

    >>> model = MonotonicityAnomaly(window=50)
    >>> for i in range(60):
    ...     model.learn_one({"level": i})
    >>> model.score_one({"level": 60}), model.score_one({"level": 30}) > 1
    (0.0, True)
    """

    time: Hashable = None  # for those that were pickled without it

    def __init__(
        self,
        window: Window = 1000,
        on: Names = None,
        expect: str | None = None,
        min_change: float = 0.0,
        false_alarm_rate: float = 0.01,
        seed: int | None = None,
        time: Hashable = None,
    ) -> None:
        self.window = window
        self.on = on
        self.expect = expect
        self.min_change = min_change
        self.false_alarm_rate = false_alarm_rate
        self.seed = seed
        self.time = time
        options = {name: value for name, value in self._get_params().items() if name != "on"}
        self._monitors = _Monitors(on, None, MAX_KEYS, **options)

    def learn_one(self, x: Any, t: Any = None) -> None:
        self._monitors.learn(x, t)

    def score_one(self, x: Any) -> float:
        known, readings = self._monitors.of(x), self._monitors.readings(x)
        return max(
            (introspection.reversal(known[name], readings[name]) for name in readings if name in known), default=0.0
        )

    def _unit_test_skips(self) -> set[str]:
        # That check asks for frauds to be found among unrelated card payments, whose order has no direction.
        return {"check_roc_auc"} | checks_needing_a_download(self)
