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
_FEW_WINDOWS = 3  # the best so far, for a direction that the history does not show
_FEWEST_IN_WINDOW = 30  # readings, where the history allows; fewer hardly show their noise
_WELL_SHOWN = 8  # windows of history, before its largest swing says much about the next window's
_SHARES = (1.0, 2.0, 0.5, 0.25, 0.0)  # of the largest healthy swing, as `min_change`; the most trusted first
_MISS = 3.0  # needless pages that are as bad as a missed event
_DOUBT = 1.5  # times the cost, for a direction that the history does not show: among many, one fits by chance
_ALIKE = 0.05  # of a page for each event: settings that differ by less are as good as each other
_BLUNTER = 2.0  # times the smallest move, which a longer window may cost, since it also sees slower faults
_FOR_EVENTS = "it suited the events best"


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
            if _is_against_history(findings):
                ranked = sorted(self.attempts, key=self._cost)
                windows = [*dict.fromkeys(each.window for each in ranked if each.window in windows)][:_FEW_WINDOWS]
            for done, window in enumerate(windows):
                self._progress((number + done / len(windows)) / len(views))
                self._try_sizes(findings, healthy, window)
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
                yield {"expect": Finding(other, _FOR_EVENTS)} | kind, healthy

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

    def _try_sizes(self, findings: Findings, healthy: Healthy, window: float) -> None:
        options = {"window": spelled(window, self._past.is_timed), **values_of(findings), **self._fixed}
        swing = 0.0 if "min_change" in self._fixed else healthy.swing(window, options.get("expect"))
        tried: list[Trial] = []
        for share in _SHARES if swing else _SHARES[:1]:
            if not tried or self._is_worth_trying(share, tried):
                size = self._fixed.get("min_change", rounded_up(share * swing))
                tried.append(backtest(self._past, options | {"min_change": size}))
                self.attempts.append(Attempt(tried[-1], findings, window, share, swing))

    def _is_worth_trying(self, share: float, tried: list[Trial]) -> bool:
        """After a faultless size, only none at all, which shows what `min_change` does."""
        last = tried[-1]
        if _is_faultless(last):
            return not share
        if share > 1:
            return last.pages > last.caught
        is_getting_worse = last.pages > tried[0].pages
        return not (is_getting_worse and last.pages - last.caught > min(map(self._cost, self.attempts)))

    def _cost(self, attempt: Attempt) -> float:
        """In needless pages. A page that comes at the end of an event's reach is no better than none."""
        trial = attempt.trial
        misses = sum(1.0 if delay is None else abs(delay) / self._past.reach for delay in trial.delays)
        return (_MISS * misses + trial.pages - trial.caught) * (_DOUBT if _is_against_history(attempt.findings) else 1)

    def _best(self) -> Attempt:
        good = [each for each in self.attempts if each.trial.caught] or self.attempts  # a deaf monitor is no answer
        enough = min(map(self._cost, good)) + _ALIKE * len(self._past.events)
        good = [each for each in good if self._cost(each) <= enough]
        trusted = min(_SHARES.index(each.share) for each in good)
        good = [each for each in good if each.share == _SHARES[trusted]]
        good = [each for each in good if _WELL_SHOWN * each.window <= self._past.length] or good
        if sized := [(each.trial.smallest_move, each) for each in good if each.trial.smallest_move]:
            good = [each for move, each in sized if move <= _BLUNTER * min(size for size, _ in sized)]
        return max(good, key=lambda each: each.window)


def _is_against_history(findings: Findings) -> bool:
    return "expect" in findings and findings["expect"].reason == _FOR_EVENTS


def _is_faultless(trial: Trial) -> bool:
    return trial.pages == trial.caught == len(trial.delays)


def _expectation(direction: str, has_events: bool) -> Finding:
    does = "keeps to no one direction" if direction == "flat" else f"keeps {direction}"
    return Finding(direction, f"{'between its events, ' * has_events}the history {does}")
