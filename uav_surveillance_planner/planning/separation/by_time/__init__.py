"""Keeps whole flights apart in time: by their launch times, or by waiting in the air."""
