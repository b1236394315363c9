"""The judgements that several parts of the method make, each with one value everywhere."""

# How far from noise.
SURE = 2.0  # deviations, for one look at one figure: the usual 95%
CLEAR = 3.0  # deviations, for a figure that is looked at again and again
OUTLYING = 16.0  # variances, so four deviations. Normal noise goes further once in 16,000 draws: it is an event.
SUDDEN = 6.0  # usual steps, which normal noise makes once in half a million readings, and a real corner does not
LOUDER = 2.0  # times a variance: about how far chance takes the noise of a short stretch
RANDOM_WALK = 2.0  # doublings of roughness in an octave: a random walk's, and the most that noise has
GROWTH = 2**RANDOM_WALK  # the same, as a factor
CYCLE_LEFT = 0.25  # the variance that a cycle's misfit gives the mean of a period, as a share of its own

# How long.
LASTING = 0.5  # of a window. What has held for this long is the rule in that window, and not the exception.
BRIEF = 0.25  # of a window. What is over in this time is a burst, and what is older has stood for a while.
SPARED = 3.0  # windows that show the noise well enough to leave out the present one, whose moves would raise their bar

# How many.
SHORTEST_SPAN = 4  # bins, the fewest that can show a slope: a step may be spread over two of their three increments
FEWEST_FOR_TREND = 5  # bins: three for a parabola, and two to show the noise about it
FEWEST_BINS = 8  # with fewer, noise cannot be told from signal
SHORT_HORIZON = 16.0  # bins. Within a shorter one, waiting for one more reading costs a good part of the warning.
HABIT = 3  # times that a thing has happened, after which it is the sensor's way: a dip, or a spike

# How large.
QUANTA = 1.5  # of a sensor's smallest step. That step, or a 0/1 signal's only one, is no spike, dip or ramp.
UNIFORM_VARIANCE = 1.0 / 12  # of the error of rounding to steps of 1, and of a sawtooth of height 1
ABSURD = 10.0  # times the range of the whole history. An older move that large is forgotten, as a glitch.
SURE_SIZE = 0.5  # of a move as it was measured, which is high for having passed a bar
WORSE = 1.5  # times what has been seen, to be news: the history's bursts, an open incident's moves, a leg's pace
