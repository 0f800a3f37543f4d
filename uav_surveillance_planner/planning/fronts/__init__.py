"""Pareto fronts: the initial time against the tour's, and the tour time against priority."""
