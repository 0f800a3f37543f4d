"""Whether a flight kept clear of the ground, the zones and the height limits, from lift-off to touchdown."""
