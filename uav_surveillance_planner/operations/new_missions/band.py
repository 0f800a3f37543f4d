"""The heights and rates that a mission needs once it has terrain, and what they are if the user does not say."""

from dataclasses import dataclass

# Most small electric aeroplanes hold this in a turn.
_USUAL_RATE = 2.5


@dataclass(frozen=True)
class Band:
    """Heights above the ground in metres, and rates in m/s. None is for what the user has not given."""

    min_height: float | None = None
    max_height: float | None = None
    climb_rate: float | None = None
    sink_rate: float | None = None

    def heights(self, altitude: float) -> dict[str, float]:
        """Return the keys of `terrain`."""
        heights = {"min_height": altitude / 2 if self.min_height is None else self.min_height}
        if self.max_height is not None:
            heights["max_height"] = self.max_height
        return heights

    def rates(self) -> dict[str, float]:
        """Return the keys of `vehicle`."""
        return {
            "climb_rate": _USUAL_RATE if self.climb_rate is None else self.climb_rate,
            "sink_rate": _USUAL_RATE if self.sink_rate is None else self.sink_rate,
        }
