"""Dubins paths, tracks, regions and airspace."""
