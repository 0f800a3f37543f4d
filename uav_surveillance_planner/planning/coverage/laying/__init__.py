"""Strips of ground, and how they are laid along a line."""
