"""What is worked out about the terrain before the search, and the heights that are chosen after it."""
