"""The two seams that every method plans through: which poses serve a target, and what a leg costs."""
