"""The independent check of a plan. It reads only mission and plan values, never planner code."""

from .verifier import find_violations, verify_plan

__all__ = ["find_violations", "verify_plan"]
