"""Generalised TSP solvers over a cost matrix and clusters. They know nothing of aircraft."""
