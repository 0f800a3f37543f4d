"""What is worked out from a finished plan: its schedule, and its clearance."""
