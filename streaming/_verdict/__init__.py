"""From significant movement to a state, and from states to incidents and alerts."""
