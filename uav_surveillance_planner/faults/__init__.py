"""Warnings and refusals as values: each has a stable code, its subjects, its figures and its remedies."""

from .fault import Fault
from .parts import Change, FieldPath, Figure, Key, Remedy, Subject

__all__ = ["Change", "Fault", "FieldPath", "Figure", "Key", "Remedy", "Subject"]
