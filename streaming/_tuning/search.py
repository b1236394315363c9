"""Which settings are tried on a history, and which of them is best."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from .._options import Options, checked, checked_options
from .backtest import backtest
from .healthy import Healthy
from .kind import JUMPS, Finding, Findings, kind_of, values_of
from .lengths import FEWEST_WINDOWS, longest_count, rounded_up, spelled, windows_between
from .past import Past
from .report import Trial

_MOST_WINDOWS = 7  # that are tried, which span a factor of about 100
_FEWEST_IN_WINDOW = 30  # readings, where the history allows; fewer hardly show their noise
_WELL_SHOWN = 8  # windows of history, before its largest swing says much about the next window's
_SHARES = (1.0, 2.0, 0.5, 0.25, 0.0)  # of the largest healthy swing, as `min_change`; the most trusted first
_MISS = 3.0  # needless pages that are as bad as a missed event. The latest page that still counts is as bad as one.
_ALIKE = 0.02  # of a page for each event: settings that differ by less are as good as each other
_BLUNTER = 2.0  # times the smallest move, which a longer window may cost, since it also sees slower faults


class Attempt(NamedTuple):
    trial: Trial
    findings: Findings
    window: float
    share: float
    swing: float


def signal_options(options: Mapping[str, Any], is_timed: bool) -> Options:
    """Checked as far as they can be without a window."""
    endless = "10000000000s" if is_timed else 10**15
    return checked_options({**options, "window": endless, "alpha": None})


class Search:
    """`progress` is told the share of the work that is done."""

    def __init__(self, past: Past, fixed: dict[str, Any], progress: Callable[[float], None]) -> None:
        self._past, self._fixed, self._progress = past, fixed, progress
        self.attempts: list[Attempt] = []

    def run(self) -> Attempt:
        views = list(self._views())
        for number, (findings, healthy) in enumerate(views):
            windows = self._windows(self._fixed | values_of(findings))
            for done, window in enumerate(windows):
                self._progress((number + done / len(windows)) / len(views))
                self._try_sizes(findings, healthy, window, _SHARES if number == 0 else (1.0, 0.0))
            if _is_faultless(self._best().trial):
                break
        return self._best()

    def _views(self) -> Iterator[tuple[Findings, Healthy]]:
        """Of what the signal is. With events there are several, as what seems routine may be just what should page."""
        past, fixed, found = self._past, self._fixed, kind_of(self._past, self._fixed)
        kinds = [found]
        if len(past.events):
            plain = {name: each for name, each in found.items() if name not in (*JUMPS, "expect")}
            barest = {name: each for name, each in found.items() if name == "hold"}
            kinds = [barest, *([plain] * (plain != barest)), *([found] * (found != plain))]
        views = [(kind, Healthy(past, signal_options(fixed | values_of(kind), past.is_timed))) for kind in kinds]
        if "expect" in fixed:
            yield from views
            return
        for kind, healthy in views:
            yield {"expect": _expectation(healthy.direction(), bool(len(past.events)))} | kind, healthy
        kind, healthy = views[0]
        for other in ("flat", "rising", "falling", None) if len(past.events) else ():
            if other != healthy.direction():
                yield {"expect": Finding(other, "it suited the events best")} | kind, healthy

    def _windows(self, options: Mapping[str, Any]) -> list[float]:
        past = self._past
        if "window" in options:
            return [checked("window", options["window"])]
        period = checked("period", options.get("period"))
        longest = past.length / FEWEST_WINDOWS if past.is_timed else longest_count(len(past.y), None)
        longest = max(min(longest, past.spacing), min(longest, 2 * _FEWEST_IN_WINDOW * past.pace))
        sustained = 2 * (checked("sustain", options.get("sustain")) or 0)
        shortest = max(min(_FEWEST_IN_WINDOW * past.pace, longest / 2), sustained)
        return windows_between(shortest, longest, period, past.is_timed)[:_MOST_WINDOWS]

    def _try_sizes(self, findings: Findings, healthy: Healthy, window: float, shares: tuple[float, ...]) -> None:
        """Until one is faultless; and always without `min_change`, to show what that does."""
        options = {"window": spelled(window, self._past.is_timed), **values_of(findings), **self._fixed}
        swing = 0.0 if "min_change" in self._fixed else healthy.swing(window, options.get("expect"))
        is_settled = False
        for share in shares if swing else shares[:1]:
            if not (is_settled and share):
                sized = options | {"min_change": self._fixed.get("min_change", rounded_up(share * swing))}
                self.attempts.append(Attempt(backtest(self._past, sized), findings, window, share, swing))
                is_settled = _is_faultless(self.attempts[-1].trial)

    def _cost(self, trial: Trial) -> float:
        lateness = sum(_MISS if delay is None else abs(delay) / self._past.reach for delay in trial.delays)
        return lateness + trial.pages - trial.caught

    def _best(self) -> Attempt:
        good = [each for each in self.attempts if each.trial.caught] or self.attempts  # a deaf monitor is no answer
        enough = min(self._cost(each.trial) for each in good) + _ALIKE * len(self._past.events)
        good = [each for each in good if self._cost(each.trial) <= enough]
        trusted = min(_SHARES.index(each.share) for each in good)
        good = [each for each in good if each.share == _SHARES[trusted]]
        good = [each for each in good if _WELL_SHOWN * each.window <= self._past.length] or good
        if sized := [(each.trial.smallest_move, each) for each in good if each.trial.smallest_move]:
            good = [each for move, each in sized if move <= _BLUNTER * min(size for size, _ in sized)]
        return max(good, key=lambda each: each.window)


def _is_faultless(trial: Trial) -> bool:
    return trial.pages == trial.caught == len(trial.delays)


def _expectation(direction: str, has_events: bool) -> Finding:
    does = "keeps to no one direction" if direction == "flat" else f"keeps {direction}"
    return Finding(direction, f"{'between its events, ' * has_events}the history {does}")
