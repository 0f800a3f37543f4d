"""Replans of whole flights: what is left of them, and the plan that needs no search."""
