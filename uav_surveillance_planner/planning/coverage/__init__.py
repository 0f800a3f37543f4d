"""Cuts lines and areas into strips, and finds the passes that image each."""
