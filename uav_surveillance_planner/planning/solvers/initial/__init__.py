"""A quick search on straight lines for the order of a large tour, from which the search on Dubins legs then starts."""
