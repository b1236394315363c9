"""What is done as each bin closes: look for a turn, review the verdict when that is due, and re-select α."""

import math

from .._index.bootstrap import Bootstrap
from .._intake.spikes import SpikeFilter
from .._options import Options
from .._results import State
from .._window.bins import REVIEWS, usual_jump
from .._window.groups import alpha_of, group_at, select_group
from . import states
from .onset import find_onset
from .states import SIGNS, one_way
from .window import FEWEST_BINS, Window

RELEARN = 0.25  # of a window, between measurements of the noise and, by default, between selections of α
EARLIEST_VERDICT = 0.5  # of a window. Before that, slow noise passes for signal; `flat` needs the whole window.
NEARLY_WHOLE = 0.9
FREEDOM_FOR_FLAT = 9.0  # with the noise known less well than this, the bars are so high that anything looks flat
READINGS_FOR_SPIKES = 12  # needed to know what a usual jump is


class Tracker:
    """Positions and `now` are in bin widths since the first reading."""

    def __init__(self, options: Options, spikes: SpikeFilter) -> None:
        self.options = options
        self.spikes = spikes
        self.window = Window(options)
        self.length = options.bins
        self.state: State = "warming"
        self.rises = self.falls = False  # which ways the window is known to move
        self.direction = 0
        self.direction_since = -math.inf  # evidence for the next turn must be newer than that for the last
        self.direction_seen = -math.inf
        self.onsets = [math.nan] * 4  # position and label of the last fall's onset, then of the last rise's
        self.levels: list[list[float]] = []
        self.pace = 0.0  # the movement in the window when some was last significant
        self.group = 0  # in bins
        self.alpha = 0.0
        self.next_review = 0.0
        self.scanned = self.learnt_at = self.selected_at = 0.0
        self.selected_n = 0

    def on_bin(self, now: float, n: int) -> bool:
        """Take account of a new bin. True if it turns the established direction."""
        before, reviewing = self.state, now >= self.next_review
        if reviewing:
            self._review(now)
        turned = False
        if self.state == "warming" or self.spikes.step_failed:
            self.scanned, self.spikes.step_failed = now, False
        if self.state != "warming" and not self.spikes.step:
            turned = self._scan(now)
        every = self.options.reselect_every
        due = now - self.selected_at >= RELEARN * self.length if every is None else n - self.selected_n >= every
        if due or self.state != before or (reviewing and self.state == "warming"):
            self._select(now, n)
        return turned

    def onset(self, sign: int) -> tuple[float, float]:
        """The position and label at which the last move of this sign began; failing that, the window's start."""
        bins = self.window.bins
        position, label = self.onsets[2:] if sign > 0 else self.onsets[:2]
        is_recent = position > bins.position[0] - self.length  # the state follows a turn by about a window
        return (position, label) if sign and is_recent else (bins.position[0], bins.label[0])

    def _scan(self, now: float) -> bool:
        """Test the spans that end at the newest bin, and first at any that closed while a step was on trial."""
        size, turned, oldest = self.window.bins.size, False, now - self.length
        stop = size if now - self.scanned <= 1 else min(self.window.bins.first_after(self.scanned) + 1, size)
        while stop <= size and not turned:
            since = self.direction_since if self.direction_since > oldest else oldest  # quicker than max()
            # In a signal already known to go both ways, a turn is no surprise and needs less evidence.
            sign = self.window.scan.newest(stop, since, self.state == "mixed")
            if sign:
                self.direction_seen = now
                if sign != self.direction:
                    turned = self.direction != 0
                    self._take_direction(sign, stop)
            stop += 1
        self.scanned = now
        if (not self.direction or self.direction_seen < oldest) and self.state in SIGNS:
            self.direction = SIGNS[self.state]
        return turned

    def _take_direction(self, sign: int, stop: int) -> None:
        bins, start = self.window.bins, self.window.scan.start
        from_the_first = not self.direction and self.state == one_way(sign)
        knot = 0 if from_the_first else find_onset(bins, start, stop, sign, self.direction_since)
        self.onsets[1 + sign : 3 + sign] = bins.position[knot], bins.label[knot]
        self.direction = sign
        self.direction_since = math.nextafter(bins.position[start], -math.inf)
        self.rises |= sign > 0
        self.falls |= sign < 0
        if self.state == "flat":
            self.state, self.pace = one_way(sign), abs(bins.move)

    def _review(self, now: float) -> None:
        window, bins = self.window, self.window.bins
        bins.settle(now - self.length, self.spikes.quantum)
        self.next_review = now + max(self.length // REVIEWS, 2)
        if now < self.length:
            self.next_review = min(self.next_review, float(self.length))
        if self.spikes.seen >= READINGS_FOR_SPIKES:
            self.spikes.set_limit(usual_jump(bins.jump, bins.size))
        if bins.size < FEWEST_BINS:
            self.state, self.direction, self.rises, self.falls = "warming", 0, False, False
            return
        fresh = (now - self.learnt_at) / self.length
        is_thorough = now <= self.length or fresh >= RELEARN or self.state == "warming"
        if is_thorough:
            window.learn(min(fresh, 1.0) if now > self.length else 0.0)
            self.learnt_at = now
        if now >= self.length / 2 and (
            not self.levels or bins.mean_position(0, bins.size) - self.levels[-1][0] >= self.length / 2
        ):
            self.levels = [*self.levels, states.level_of(window)][-states.LEVELS_KEPT :]
        # Every span was once the newest, so the scan of those sees what ends `flat`, or disturbs a steady direction.
        is_steady = self.direction == SIGNS.get(self.state) == self.rises - self.falls
        if self.state == "flat" or (is_steady and self.direction_seen == self.scanned and not is_thorough):
            return
        if self.state == "warming" or not self.spikes.step:
            self._judge(now)

    def _judge(self, now: float) -> None:
        state = self.state
        rise, fall = self.window.scan.movement(
            state in ("rising", "mixed") or self.direction > 0, state in ("falling", "mixed") or self.direction < 0
        )
        self.rises, self.falls = rise > 0, fall > 0
        if rise or fall:
            self.pace = max(rise, fall)
        # After a gap in time, the readings may cover little of the window.
        covered = (now - self.window.bins.position[0] + 0.5) / self.length
        if covered < EARLIEST_VERDICT:
            return
        verdict = states.judge(self.options, self._look, state, rise, fall)
        if verdict == "flat":
            if now < self.length or covered < NEARLY_WHOLE or self.window.noise.freedom < FREEDOM_FOR_FLAT:
                return
            if state in SIGNS and states.still_creeping(self.window, SIGNS[state], self.pace, self.levels):
                return
            self.direction = 0
        self.state = verdict

    def _look(self, rises: bool, falls: bool) -> Bootstrap | None:
        return self.window.bootstrap(self.window.means(), rises, falls)

    def _select(self, now: float, n: int) -> None:
        bins = self.window.bins
        if bins.size < 2:
            return
        self.selected_at, self.selected_n = now, n
        if self.options.alpha is not None:
            self.group = group_at(bins, self.options.alpha)
        else:
            self.group = select_group(bins, self.window.noise.memory, self.moving)
        self.alpha = alpha_of(bins, self.group)

    @property
    def moving(self) -> bool:
        return self.rises or self.falls if self.state == "warming" else self.state != "flat"
