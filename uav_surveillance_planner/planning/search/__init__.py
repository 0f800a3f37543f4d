"""The one search: an annealer, its operators, and the straight-line tours that it may start from."""
