"""What comes of a plan: its files, its briefings, and the review of its flights."""
