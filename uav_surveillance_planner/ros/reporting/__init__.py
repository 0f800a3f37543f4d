"""Tells programs of each fault of a reply, with its code, subjects, figures and remedies."""
