"""Makes a remedy's changes, in one way for a mission's file and for the mission that was read from it."""

from .changes import remedied, with_remedy

__all__ = ["remedied", "with_remedy"]
