"""Keeps a fleet apart: tours by space, whole flights by time, and either with fewer aircraft if need be."""
