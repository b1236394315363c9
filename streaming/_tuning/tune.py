"""`tune`: checking what it is given, and saying why each option was chosen."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

import numpy as np

from .._input.times import duration_seconds, duration_text
from .._options import FEWEST_PERIODS, TABLE, checked
from .lengths import roughly
from .past import Past, TooShortError, past_of
from .report import Trials, Tuning
from .search import Attempt, Search, signal_options

_FEWEST_FIXED_WINDOWS = 2  # in a history: one to warm up in, and one to be judged


def tune(values: Any, times: Any = None, *, events: Any = (), **fixed: Any) -> Tuning:
    """Suggest a monitor's options from its sensor's history, by backtests. The result prints them, with its reasons.

    values, times  as for `Monitor.update_many`, in any order of time. With times, lengths are durations, unless one
                   that is fixed is a count.
    events         the times of what should have paged, or without times its positions in `values`. All the rest of
                   the history is taken as healthy.
    fixed          options of `Monitor` that are not to be chosen

    A history that is too short to say is a ValueError.

    >>> options = tune([i % 100 for i in range(1000)], window=200).options
    >>> options["resets"], options["expect"]
    (True, 'rising')
    """
    return tuned(values, times, events, fixed, lambda share: None)


def tuned(values: Any, times: Any, events: Any, fixed: Mapping[str, Any], progress: Callable[[float], None]) -> Tuning:
    """`progress` is told the share of the work that is done."""
    fixed = {name: _as_typed(value) for name, value in fixed.items() if name != "window" or value is not None}
    is_timed = _is_timed(fixed, times is not None)
    signal_options(fixed, is_timed)
    past = past_of(values, times, events, is_timed)
    _check_length(past, fixed)
    search = Search(past, fixed, progress)
    best = search.run()
    reasons = {name: finding.reason for name, finding in best.findings.items()}
    reasons |= {"window": _why_window(best, search, past), "min_change": _why_min_change(best)}
    reasons = {name: reason for name, reason in reasons.items() if name not in fixed}
    return Tuning(dict(best.trial.options), Trials.of((each.trial for each in search.attempts), best.trial, reasons))


def _as_typed(value: Any) -> Any:
    return duration_text(duration_seconds(value) or 0.0) if isinstance(value, timedelta | np.timedelta64) else value


def _is_timed(fixed: Mapping[str, Any], has_times: bool) -> bool:
    """As the window is, or else the first length that is fixed."""
    for name, option in TABLE.items():
        if option.form.kind == "length" and fixed.get(name) is not None:
            is_duration = duration_seconds(fixed[name], name) is not None
            if is_duration and not has_times:
                raise ValueError(f"{name} is a duration, which needs the times of the readings")
            return is_duration
    return has_times


def _check_length(past: Past, fixed: Mapping[str, Any]) -> None:
    for name, times in (("window", _FEWEST_FIXED_WINDOWS), ("period", FEWEST_PERIODS + 1), ("sustain", 4)):
        if fixed.get(name) is not None and past.length < times * checked(name, fixed[name]) * (1 - 1e-9):
            covers = roughly(past.length, past.is_timed) + " readings" * (not past.is_timed)
            needs = f"tuning needs {times} times the {name} of {fixed[name]}"
            raise TooShortError(f"the history is too short: it covers {covers}, and {needs}")


def _why_window(best: Attempt, search: Search, past: Past) -> str:
    trial, others = best.trial, best.trial.pages - best.trial.caught
    if len({each.window for each in search.attempts}) == 1:
        why = "the history has room for no other"
    elif trial.delays:
        why = "no setting did better on the events"
    else:
        why = "of the quietest, the longest that the history can vouch for and that catches small moves"
    pages = f"{others:,} {'other ' * bool(trial.delays)}page{'s' * (others != 1)}"
    if trial.delays:
        return f"{why}; it caught {trial.caught:,} of {len(trial.delays):,}, with {pages}"
    return f"{why}; it gave {pages} in {past.length / best.window:,.0f} windows"


def _why_min_change(best: Attempt) -> str:
    against = {"rising": "fall", "falling": "rise"}.get(best.trial.options.get("expect", ""), "swing")
    if not best.swing:
        return f"the healthy readings have no {against}"
    if best.share == 1:
        return f"the largest healthy {against} within a window"
    return f"it did better than the largest healthy {against} within a window, which is {best.swing:.2g}"
