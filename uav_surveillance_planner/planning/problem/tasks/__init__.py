"""Restates a routing problem as the tasks and terms that the search knows."""
