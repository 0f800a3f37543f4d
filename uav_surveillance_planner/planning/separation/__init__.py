"""Keeps a fleet apart: tours by space, and whole flights by time."""
