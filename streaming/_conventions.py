"""The judgements that several parts of the method make, each with one value everywhere."""

SURE = 2.0  # standard errors, for one look at one figure: the usual 95%
LASTING = 0.5  # of a window. What has held for this long is the rule in that window, and not the exception.
BRIEF = 0.25  # of a window. What is over in this time is a burst, and what is older has stood for a while.
SURE_SIZE = 0.5  # of a move as it was measured, which is high for having passed a bar.
OUTLYING = 20.0  # variances. A squared normal exceeds that once in 130,000 draws, so it is an event and not noise.
LOUDER = 2.0  # times a variance: about how far chance takes the white noise of a short stretch
WORSE = 1.5  # times the largest move of an open incident, and times a reported leg's pace, to be news
UNSEEN = 200.0  # readings. With far fewer, correlation can hide in the noise.
SPARED = 3.0  # windows that show the noise well enough to leave out the present one, whose moves would raise their bar
