"""What the signal is doing: the paper's groups over a window, at an α that is re-selected as it slides."""

from .. import _conventions
from .._buffers import onward
from .._index.groups import Groups
from .._index.noise import bin_variance, loudest_white
from .._index.turns import Turns
from .._intake.spikes import SpikeFilter
from .._intake.unwinding import Unwinder
from .._options import Options
from .._window.groups import alpha_of, group_at
from .window import Window

QUANTA, SURE = _conventions.QUANTA, _conventions.SURE
EYE_GROUPS = 12  # about as many as the eye follows
PLAIN = 0.9  # the index of so many groups in a plain ramp. White noise has it twice in a million windows.


class DescribedWindow(Window):
    """A group is so many bins. The state rests on `best_group`; `group` is as `alpha` and `reselect_every` ask."""

    def __init__(
        self, options: Options, spikes: SpikeFilter, unwinder: Unwinder | None, length: float, slots: int
    ) -> None:
        super().__init__(options, spikes, unwinder, length, slots)
        self.reselect_every = options.reselect_every or 0
        self.variance = self.alpha = 0.0  # the variance is the window's own noise's
        self.best_group = self.group = self.selected_n = 0
        self.described_at = -float("inf")

    def groups(self) -> Groups:
        bins, groups = self.bins, Groups()
        groups.take(bins, self.first(), bins.size, bins.readings / bins.size, self.variance)
        return groups

    def best_count(self, groups: Groups) -> int:
        return groups.count_for(max(self.best_group, 1))

    def describe(self) -> None:
        """Measure the window's own noise, and choose its groups."""
        bins, first = self.bins, self.first()
        if bins.size >= 2:
            self.variance = bin_variance(bins, first, bins.size, bins.usual_variance)
            self.best_group, self.described_at = self._choose_group(), self.now

    def select(self, n: int) -> None:
        if self.bins.size < 2:
            return
        self.selected_n = n
        if self.options.alpha is not None:
            self.group = group_at(self.bins, self.options.alpha)
        else:
            self.group = self._choose_group() if self.reselect_every else self.best_group
        self.alpha = alpha_of(self.bins, self.group)

    def _is_moving(self) -> bool:
        """Whether a move is known to lie in the window."""
        return False

    def _choose_group(self) -> int:
        """Mallows' Cp weighs the whole window. If that smooths away the only move, the longest groups that show it."""
        groups = self.groups()
        best = group = groups.select()
        while group and self._is_moving():
            self.even_index(groups, group)
            if groups.stands_out:
                return group
            group = groups.finer(group)
        return best

    def plain_way(self, before: int) -> int:
        """The sign of a ramp that nobody would call flat, however usual it is for its sensor; or 0.

        Every step between the groups counts. To keep the sign that it had `before`, half the lead will do.
        """
        bins, groups = self.bins, self.groups()
        lead = groups.index(min(groups.stop - groups.first, EYE_GROUPS), 0.0) - 0.5
        if groups.extent <= max(self.options.min_change, bins.rounding, QUANTA * bins.quantum):
            return 0
        # A cycle can fall in step with one number of groups, but not with two.
        if groups.extent <= SURE * groups.deviation and (
            0 < lead + 0.5 < 1 or groups.index(max(groups.count - 1, 2), 0.0) != lead + 0.5
        ):
            return 0
        sign = 1 if lead > 0 else -1
        return sign if sign * lead * (2 if sign == before else 1) >= PLAIN - 0.5 else 0

    def even_index(self, groups: Groups, group: int) -> float:
        """Of equal groups of so many bins, without the reversals that noise would make. Quick, but it misses dips."""
        count = groups.count_for(max(group, 1))
        return groups.index(count, max(self.options.min_change, groups.noise_range(count)))

    def turns(self, groups: Groups, group: int) -> Turns:
        """The search for turning points, about groups of so many bins."""
        bins, first, stop = self.bins, groups.first, groups.stop
        white = loudest_white(onward(bins.energy, first), stop - first, groups.readings, bins.usual_variance)
        return Turns(groups, group, bin_variance(bins, first, stop, white), self.options.min_change)

    def best_index(self, groups: Groups) -> float:
        return self.turns(groups, self.best_group).index()
