"""Adds files to the mission: targets, zones and terrain."""
