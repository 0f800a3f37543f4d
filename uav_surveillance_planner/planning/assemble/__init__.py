"""Turns tours of stops into routes, and has the plan checked."""
