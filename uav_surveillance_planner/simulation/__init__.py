"""Flying a plan on a simulated aircraft, and judging the flown track."""
