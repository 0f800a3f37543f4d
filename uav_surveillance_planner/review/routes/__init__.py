"""The flights of a plan's several routes, judged together."""
