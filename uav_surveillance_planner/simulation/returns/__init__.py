"""What the return from any place would meet, and how much of the battery it would take."""
