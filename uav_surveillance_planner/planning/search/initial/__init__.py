"""The close-enough TSP: a tour on straight lines through the regions, from which the search on Dubins legs starts."""
