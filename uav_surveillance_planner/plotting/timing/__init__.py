"""A plan's launches, waits and windows, as the pictures, the map page and the briefing all tell them."""
