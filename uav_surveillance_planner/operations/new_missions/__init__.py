"""Gets a newcomer to a mission that can be flown: a first draft, and the ground under it."""
