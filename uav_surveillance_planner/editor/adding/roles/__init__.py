"""Reads a dropped file in each of its roles: as targets, zones, a boundary, terrain or a background."""
