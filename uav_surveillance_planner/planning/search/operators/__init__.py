"""The changes that a step of the search can make to the routes."""
