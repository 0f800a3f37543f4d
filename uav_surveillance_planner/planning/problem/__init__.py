"""A mission restated for the search: each aircraft's own problem, and what is demanded of their routes together."""
