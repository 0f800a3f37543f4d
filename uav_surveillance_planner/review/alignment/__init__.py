"""Finds the plan in a flight that also holds a take-off, other missions and a landing.

The track is cut into short stretches, each dwell and each wait being one. A Viterbi pass gives every sample a stretch,
in order, or none. So a track that crosses itself is told apart, and a lap or a turn too many does no harm. Where
several flights share a route, each is matched on its own, and may take the route up anywhere. Within a gap in the log,
the aircraft may pass as many stretches as it had time for.
"""

from .flights import Alignment, align, reach_of
from .passes import FlownWait, Pass, flown_wait

__all__ = ["Alignment", "FlownWait", "Pass", "align", "flown_wait", "reach_of"]
