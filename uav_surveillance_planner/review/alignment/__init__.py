"""Finds the plan in a flight that also holds a take-off, other missions and a landing.

The track is cut into short stretches, each dwell being one. A Viterbi pass gives every sample a stretch, in
order, or none. So a track that crosses itself is told apart, and a lap too many does no harm. Where several flights
share a route, each is matched on its own, and may take the route up anywhere. Within a gap in the log, the aircraft
may pass as many stretches as it had time for.
"""

from .flights import Alignment, align, reach_of

__all__ = ["Alignment", "align", "reach_of"]
