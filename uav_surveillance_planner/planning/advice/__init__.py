"""Finds what a refused mission needs: the targets at fault, and a change with which it does plan."""
