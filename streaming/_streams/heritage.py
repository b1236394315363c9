"""What a stream that starts afresh can keep: the history from which it learns its sensor's noise."""

from .stream import Stream

_APART = 2.0  # windows before the new stream, so that no move is measured against the old one's level


def inherit_noise(stream: Stream, old: Stream) -> None:
    """Give a stream without readings the history of one with the same bins."""
    history, known = stream.tracker.history, old.tracker.history
    history.size = known.size
    shift = known.position[history.size - 1] + _APART * stream.tracker.length if history.size else 0.0
    for i in range(history.size):
        history.position[i] = known.position[i] - shift
        history.value[i], history.variance[i] = known.value[i], known.variance[i]
